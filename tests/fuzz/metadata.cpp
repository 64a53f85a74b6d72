// Every parser of metadata takes any bytes, and what it accepts survives being written again.
#include "metadata/metadata.h"

#include <cstdlib>

#include "containers/tags/export.h"
#include "containers/tags/id3.h"
#include "containers/tags/tags.h"
#include "metadata/charset.h"
#include "metadata/cue_listing.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "metadata/text.h"

namespace mochi {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

/// `parse` may refuse its input; `check` may not throw.
template <class Parse, class Check>
void if_accepted(Parse parse, Check check) {
  std::optional<decltype(parse())> parsed;
  try {
    parsed = parse();
  } catch (const Error& error) {
    return require(printable(error.what()) == error.what());
  }
  check(*parsed);
}

void check_sheet(const CueSheet& sheet) {
  require(read_cue_sheet(write_cue_sheet(sheet).body) == sheet);
}

void check_listing(const CueListing& listing) {
  require(!listing.tracks.empty());
  for (const CueListing::Track& track : listing.tracks) {
    require(track.start.file < listing.files.size());
    for (const std::string& tag : track.metadata.tags) require(is_utf8(tag));
  }
}

void check_picture(const Picture& picture) {
  require(read_picture(write_picture(picture).body) == picture);
}

void check_comment(const VorbisComment& comment) {
  require(read_vorbis_comment(write_vorbis_comment(comment.tags)).tags == comment.tags);
}

/// Takes the bytes for the body of every kind of chunk that has tags.
void check_chunks(ByteView body) {
  std::vector<containers::ChunkView> chunks = {{containers::kAuAnnotationId, body}};
  for (const std::string_view id : {"id3 ", "LIST", "CSET", "bext", "iXML", "info", "NAME"}) {
    chunks.push_back({id, body});
  }
  containers::TagCollector tags;
  containers::read_tag_chunks(chunks, ByteOrder::kBig, tags);
  containers::read_id3v1(body, tags);
  const Metadata metadata = tags.finish().metadata;
  for (const std::string& tag : metadata.tags) require(is_utf8(tag));
  for (const auto write :
       {containers::export_wav_tags, containers::export_caf_tags, containers::export_au_tags}) {
    require(is_utf8(write(metadata).note));
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteView bytes(data, size);
  const std::string_view text = as_text(bytes);
  require(is_utf8(to_utf8(text)) && is_utf8(printable(text)));
  if (const std::optional<Picture> picture = picture_from_image(bytes)) check_picture(*picture);
  if_accepted([&] { return read_picture(bytes); }, check_picture);
  check_comment(read_vorbis_comment(bytes));
  check_chunks(bytes);
  require(is_utf8(decode_text_file(text, {}).text));
  if_accepted([&] { return read_cue_sheet(bytes); }, check_sheet);
  if_accepted([&] { return parse_cue_listing(to_utf8(text)); }, check_listing);
  if_accepted([&] { return cue_listing_of(read_cue_sheet(bytes)); }, check_listing);
  for (const bool is_cd : {false, true}) {
    if_accepted([&] { return parse_cue_sheet(text, 44100, 441'000, is_cd); }, check_sheet);
  }
  return 0;
}

}  // namespace mochi
