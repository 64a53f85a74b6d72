#include "flac_compat/encoding.h"

#include <algorithm>
#include <random>

#include "api/engine/replay_gain.h"
#include "api/formats/facts.h"
#include "audio/edits.h"
#include "flac_compat/options/usage.h"
#include "flac_compat/source.h"
#include "inputs/each_file.h"
#include "jobs/retag.h"
#include "mochi/formats.h"

namespace mochi::cli::flac_compat {
namespace {

/// Room that a file needs, beyond its padding, for the tags that come once its audio is written.
constexpr uint32_t kReplayGainBytes = 192;

uint32_t default_padding(const Description& description) {
  if (description.padding.value_or(0) > 0) return description.padding.value_or(0);
  const uint64_t twenty_minutes = uint64_t{20} * 60 * description.format.rate;
  return description.expected_frames().value_or(0) >= twenty_minutes ? 65536 : 8192;
}

bool is_cue_sheet(const Block& block) { return block.type == BlockType::kCueSheet; }

/// The lead-out is the end of the audio that a sheet was made for.
bool is_stale_cue_sheet(const Block& block, const Description& description) {
  if (!is_cue_sheet(block) || !description.frames) return false;
  const CueSheet sheet = read_cue_sheet(block.body);
  return !sheet.tracks.empty() && sheet.tracks.back().offset != *description.frames;
}

/// flac writes the channel mask as a tag whenever its input states one, even the default mask.
bool states_channel_mask(const Description& description, bool is_recoding) {
  return is_recoding ? find_tag(description.metadata, kChannelMaskKey).has_value()
                     : description.envelope && has_extensible_format(*description.envelope);
}

/// `named` has the chunks that were last warned of.
void warn_of_dropped_chunks(const Description& description, std::string& named,
                            StreamContext& context) {
  constexpr size_t kLongestList = 80;
  if (!description.envelope) return;
  std::string names;
  for (const std::string& id : extra_chunks(*description.envelope)) {
    if (names.size() < kLongestList) names += (names.empty() ? "'" : ", '") + id + "'";
  }
  if (names.empty() || names == named) return;
  named = names;
  context.note(NoteCode::kLostOriginal,
               "dropping " + names + "; --keep-foreign-metadata keeps chunks");
}

}  // namespace

Encoding::Encoding(const Request& request) : request_(request) {
  if (request.cue_sheet_file) {
    cue_text_ = as_text(read_file(*request.cue_sheet_file, kMaxBlockBytes));
  }
  if (!request.ogg) return;
  // Streams can only be chained if their numbers differ.
  uint32_t serial = request.serial_number.value_or(std::random_device()());
  for (const std::string& input : request.inputs) ogg_serials_[input] = serial++;
}

int Encoding::run() {
  std::vector<Item> items = request_.items();
  drop_links_to_listed_files(items, [this](const Item& item) {
    return item.output_with(request_.ogg ? "oga" : "flac") == item.input;
  });
  for (size_t i = 0; i < items.size(); ++i) items[i].index = i;
  loudness_.resize(items.size());
  const Recipe recipe = {std::bind_front(&Encoding::open, this),
                         std::bind_front(&Encoding::plan, this),
                         [this](Input&, const Item& item, const TranscodeResult& result,
                                StreamContext&) { loudness_[item.index] = result.loudness; }};
  const int status = run_batch(items, recipe, request_.batch);
  return status == 0 && request_.replay_gain ? store_album_gain(std::move(items)) : status;
}

/// The inputs may have been deleted by now, so each output is replaced whole, never patched.
int Encoding::store_album_gain(std::vector<Item> items) const {
  const MetadataEdit album = {{.tags = album_gain_tags(loudness_), .blocks = {}}};
  for (Item& item : items) item.input = item.output_with("flac");
  return for_each_file(
      items, [&](const Item& item, InputFile& file, Input& input, StreamContext& context) {
        retag(item.input, file, Edit(input, album, context),
              {.keeps_times = request_.batch.job.copies_attributes}, context);
      });
}

std::unique_ptr<AudioReader> Encoding::open(Input& input, const Item& item,
                                            StreamContext& context) const {
  // Only advice: the tag files stay, so a guess at their code page is no reason to keep an input.
  for (const std::string& note : request_.tag_notes) context.note(NoteCode::kAdvice, note);
  std::unique_ptr<AudioReader> reader = open_source(input, item, request_, context);
  const bool is_recoding = is_compressed(reader->container());
  const bool states_mask = states_channel_mask(reader->description(), is_recoding);
  const std::optional<FlacFacts> flac = flac_facts(*reader);
  if (is_recoding && reader->description().envelope && (!flac || flac->has_chunk_checksums)) {
    const std::lock_guard lock(mutex_);
    inputs_with_checksums_.insert(item.input);
  }
  std::string named;
  if (request_.chunks != Chunks::kDrop) {
    refuse_if(is_recoding || !reader->description().envelope,
              "--keep-foreign-metadata is for WAV, RF64, Wave64, AIFF, CAF and AU input");
  } else if (!is_recoding) {
    warn_of_dropped_chunks(reader->description(), named, context);
  }

  refuse_if(request_.range.is_given() && !is_standard_stream(item.input) &&
                id_of(item.output_with(request_.ogg ? "oga" : "flac")) == id_of(item.input),
            "a part of the audio would replace the whole; choose another name with -o");
  reader = select_range(std::move(reader), request_, context);
  if (request_.chunks != Chunks::kDrop && !reader->description().envelope) {
    report_unkept_chunks("the chunks do not fit a part of the audio", request_, context);
  }
  warn_of_metadata(reader->description(), context);
  return edit(std::move(reader),
              [this, is_recoding, states_mask, &context, named](Description& description) mutable {
                // This runs again at the end, which is when a pipe shows the chunks after its
                // audio.
                if (request_.chunks == Chunks::kDrop && !is_recoding) {
                  warn_of_dropped_chunks(description, named, context);
                }
                revise(description);
                if (states_mask && !find_tag(description.metadata, kChannelMaskKey)) {
                  description.metadata.tags.push_back(speakers_tag(description.format));
                }
              });
}

bool Encoding::had_checksums(const Item& item) const {
  const std::lock_guard lock(mutex_);
  return inputs_with_checksums_.contains(item.input);
}

void Encoding::warn_of_metadata(const Description& description, StreamContext& context) const {
  if (!request_.tags.empty() && !description.metadata.tags.empty()) {
    context.note(NoteCode::kLostMetadata,
                 "the tags on the command line replace all of this file's");
  }
  for (const Block& block : description.metadata.blocks) {
    if (request_.cue_sheet_file && is_cue_sheet(block)) {
      context.note(NoteCode::kLostMetadata, "--cuesheet replaces this file's cue sheet");
    } else if (request_.range.is_given() && is_stale_cue_sheet(block, description)) {
      context.note(NoteCode::kLostMetadata,
                   "dropping the cue sheet, which does not fit a part of the audio");
    }
  }
  if (request_.cue_sheet_file && is_cd_audio(description.format) &&
      !cue_sheet_for(description).is_cd) {
    context.note(NoteCode::kAdvice,
                 "the cue sheet is not marked as a CD's: the audio does not end on a sector");
  }
  if (!request_.tuning.has_md5) {
    context.note(NoteCode::kAdvice, "without an MD5, the audio cannot be fully tested");
  }
}

void Encoding::revise(Description& description) const {
  Metadata& metadata = description.metadata;
  if (!request_.tags.empty()) metadata.tags = request_.tags;
  if (request_.replay_gain) remove_replay_gain(metadata);
  if (request_.cue_sheet_file) {
    std::erase_if(metadata.blocks, is_cue_sheet);
    metadata.blocks.push_back(write_cue_sheet(cue_sheet_for(description)));
  } else if (request_.range.is_given()) {
    std::erase_if(metadata.blocks,
                  [&](const Block& block) { return is_stale_cue_sheet(block, description); });
  }
  for (const Picture& picture : request_.pictures) {
    metadata.blocks.push_back(write_picture(picture));
  }
}

/// Without --cuesheet, the result has no tracks.
CueSheet Encoding::cue_sheet_for(const Description& description) const {
  if (!request_.cue_sheet_file) return {};
  const uint64_t frames = description.expected_frames().value_or(0);
  refuse_if(frames == 0, "--cuesheet needs the length; for raw input, give --input-size");
  return parse_cue_sheet(cue_text_, description.format.rate, frames,
                         is_cd_audio(description.format), request_.charset);
}

Target Encoding::target_for(const Description& description, const Item& item) const {
  if (const auto obstacle = obstacle_to_holding(FileFormat::kFlac, description.format)) {
    throw Error(ErrorKind::kUnsupported, *obstacle + "; 'mochi encode' can, as .mochi");
  }
  Target target = request_.target;
  const auto excess = request_.tuning.beyond_subset(target.level, description.format);
  refuse_if(excess && !request_.is_lax,
            std::string(excess.value_or("")) +
                " is outside FLAC's streamable subset; add --lax to allow it");
  target.format = &format_of(request_.ogg ? Container::kOggFlac : Container::kFlac);
  target.trusts_claimed_length = !request_.ignores_chunk_sizes;
  target.padding = std::min<size_t>(target.padding.value_or(default_padding(description)) +
                                        (request_.replay_gain ? kReplayGainBytes : 0),
                                    kMaxBlockBytes);
  FlacTuning& tuning = target.tuning.emplace(request_.tuning);
  // As in flac, a block of checksums is neither added nor dropped.
  tuning.adds_chunk_checksums = had_checksums(item);
  tuning.seek_plan = request_.seek_points.plan(description, cue_sheet_for(description));
  if (request_.ogg) tuning.ogg_serial = ogg_serials_.at(item.input);
  return target;
}

TranscodeRequest Encoding::plan(const AudioReader& reader, const Item& item,
                                StreamContext& /*context*/) const {
  const fs::path output = item.output_with("flac");
  refuse_if(request_.replay_gain && id_of(output) && !platform::is_file(output),
            "--replay-gain needs a file to write to");
  return {.target = target_for(reader.description(), item),
          .drops_chunks = request_.chunks == Chunks::kDrop && !is_compressed(reader.container()),
          .measures_loudness = request_.replay_gain};
}

}  // namespace mochi::cli::flac_compat
