#include "split/tracks.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/engine/transcode.h"
#include "base/xxh3.h"
#include "inputs/audio_file.h"
#include "metadata/charset.h"
#include "metadata/cue_sheet.h"
#include "split/track_tags.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

constexpr uint64_t kMaxSheetBytes = uint64_t{4} << 20;

CueListing listing_from(std::string_view text, StreamContext& context) {
  DecodedText decoded = decode_text_file(text, context.charset);
  if (!decoded.note.empty()) {
    context.note(NoteCode::kGuessedCodePage, "in the cue sheet, " + decoded.note);
  }
  return parse_cue_listing(std::move(decoded.text));
}

/// Adds what the sheet beside an image says to the listing of its block, which decides the cuts.
void take_titles(CueListing& block, const CueListing& sheet, uint32_t rate, const NoteTaker& note) {
  std::vector<const CueListing::Track*> titled;
  for (const CueListing::Track& track : sheet.tracks) {
    if (track.is_audio()) titled.push_back(&track);
  }
  std::vector<CueListing::Track*> cut;
  for (CueListing::Track& track : block.tracks) {
    if (track.is_audio()) cut.push_back(&track);
  }
  const auto number = &CueListing::Track::number;
  if (!std::ranges::equal(cut, titled, {}, number, number)) {
    throw Error(ErrorKind::kDamaged, "it lists other tracks than the image's cue sheet block");
  }
  set_tags(block.album, sheet.album.tags);
  bool has_same_times = true;
  for (size_t i = 0; i < cut.size(); ++i) {
    set_tags(cut[i]->metadata, titled[i]->metadata.tags);
    has_same_times &= cut[i]->start.time.frames_at(rate) == titled[i]->start.time.frames_at(rate);
  }
  if (!has_same_times && sheet.files.size() == 1) {
    note(NoteCode::kAdvice,
         "the titles are from the cue sheet beside the image, but that has other times than the "
         "cue sheet block, which decided the cuts");
  }
}

/// Errors get the file's name, as the user may have given only the sheet's.
void visit_file(const ImageFile& image, StreamContext& context,
                const std::function<void(AudioReader&)>& visit) {
  uint32_t rate = 0;
  try {
    InputFile file(image.path);
    Input input(file);
    const std::unique_ptr<AudioReader> reader = image.open(input, context);
    rate = reader->description().format.rate;
    visit(*reader);
  } catch (const Error& error) {
    throw Error(error.kind(), utf8_of(image.path.filename()) + ": " + error_text(error, rate));
  }
}

Pcm next_audio(AudioReader& reader) {
  return reader.read(frames_per_piece(reader.description().format));
}

uint64_t length_of(AudioReader& reader) {
  const Description& stated = reader.description();
  if (stated.frames && !stated.may_be_longer) return *stated.frames;
  uint64_t bytes = 0;
  for (Pcm pcm; !(pcm = next_audio(reader)).empty();) bytes += pcm.size();
  return bytes / reader.description().format.frame_bytes();
}

void hash_pieces(AudioReader& reader, std::span<Piece* const> pieces) {
  const auto require_as_planned = [](bool holds) {
    if (!holds) throw Error(ErrorKind::kIo, "it changed while it was being read");
  };
  Pcm rest;
  for (Piece* piece : pieces) {
    Xxh3 hash;
    for (uint64_t left = piece->frames * reader.description().format.frame_bytes(); left > 0;) {
      if (rest.empty()) rest = next_audio(reader);
      require_as_planned(!rest.empty());
      const Pcm part = rest.take(std::min<uint64_t>(left, rest.size()));
      hash.add(part.bytes());
      left -= part.size();
    }
    piece->hash = hash.value();
  }
  require_as_planned(rest.empty() && next_audio(reader).empty());
}

void verify_image(const std::vector<ImageFile>& files, std::vector<Cut>& cuts,
                  StreamContext& context) {
  std::vector<std::vector<Piece*>> pieces(files.size());
  for (Cut& cut : cuts) {
    for (Piece& piece : cut.pieces) pieces[piece.file].push_back(&piece);
  }
  for (size_t i = 0; i < files.size(); ++i) {
    if (files[i].path.empty()) continue;
    visit_file(files[i], context, [&](AudioReader& reader) {
      hash_pieces(reader, pieces[i]);
      if (reader.description().has_leftovers) context.note(NoteCode::kLostMetadata, kLeftoversNote);
    });
  }
}

}  // namespace

Sheet read_sheet_file(const fs::path& path, StreamContext& context, const fs::path& image) {
  CueListing listing = listing_from(as_text(read_file(path, kMaxSheetBytes)), context);
  std::vector<ImageFile> files = !image.empty() && listing.files.size() == 1
                                     ? std::vector{ImageFile::at(image, listing.files[0].type)}
                                     : find_image_files(path, listing, context.note);
  return {std::move(listing), std::move(files)};
}

std::optional<Sheet> embedded_sheet(const fs::path& image, const Description& description,
                                    StreamContext& context) {
  const Metadata& metadata = description.metadata;
  const auto block = std::ranges::find(metadata.blocks, BlockType::kCueSheet, &Block::type);
  const bool has_block = block != metadata.blocks.end();
  if (const std::optional<std::string_view> text = find_tag(metadata, "CUESHEET")) {
    try {
      CueListing listing = listing_from(*text, context);
      if (listing.files.size() == 1) return Sheet{std::move(listing), {{image}}};
      throw Error(ErrorKind::kDamaged, "the cue sheet in its tags is one for several files");
    } catch (const Error& error) {
      if (!has_block) throw;
      context.note(NoteCode::kLostMetadata,
                   std::string(error.what()) + "; took the cue sheet block");
    }
  }
  if (!has_block) return std::nullopt;
  Sheet sheet = {cue_listing_of(read_cue_sheet(block->body)), {{image}}};
  if (const std::optional<fs::path> beside = find_sheet_beside(image)) {
    try {
      const CueListing titled = listing_from(as_text(read_file(*beside, kMaxSheetBytes)), context);
      take_titles(sheet.listing, titled, description.format.rate, context.note);
    } catch (const Error& error) {
      context.note(NoteCode::kAdvice,
                   "took no titles from " + utf8_of(*beside) + ": " + error.what());
    }
  }
  return sheet;
}

std::vector<Track> plan_tracks(const Sheet& sheet, StreamContext& context) {
  std::vector<FileExtent> extents(sheet.files.size());
  std::vector<std::vector<std::string>> file_tags(sheet.files.size());
  StreamContext unheard = context.silenced();
  for (size_t i = 0; i < sheet.files.size(); ++i) {
    if (sheet.files[i].path.empty()) continue;
    visit_file(sheet.files[i], unheard, [&](AudioReader& reader) {
      if (reader.description().is_cut_short) {
        throw Error(ErrorKind::kDamaged,
                    "it ends before its header says; to split what is left, repair it first");
      }
      extents[i] = {length_of(reader), reader.description().format,
                    reader.container() == Container::kRaw};
      file_tags[i] = reader.description().metadata.tags;
    });
  }
  std::vector<Cut> cuts = cut_image(sheet.listing, extents);
  verify_image(sheet.files, cuts, context);

  const auto files = std::make_shared<const std::vector<ImageFile>>(sheet.files);
  std::vector<Track> tracks;
  for (const Cut& cut : cuts) {
    if (!cut.is_audio()) {
      context.note(NoteCode::kAdvice,
                   fmt::format("track {} holds data, and is left out", cut.number()));
      continue;
    }
    const size_t file = cut.pieces.front().file;
    const std::vector<std::string> tags = track_tags(sheet.listing, cut, file_tags[file]);
    tracks.push_back({.name = track_name(sheet.listing, cut, tags),
                      .tags = tags,
                      .pcm_bytes = cut.frames() * extents[file].format.frame_bytes(),
                      .pieces = cut.pieces,
                      .files = files});
  }
  return tracks;
}

}  // namespace mochi::cli
