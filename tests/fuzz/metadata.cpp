// Every parser of metadata takes any bytes, and what it accepts survives being written again.
#include "metadata/metadata.h"

#include <cstdlib>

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

void check_picture(const Picture& picture) {
  require(read_picture(write_picture(picture).body) == picture);
}

void check_comment(const VorbisComment& comment) {
  require(read_vorbis_comment(write_vorbis_comment(comment.tags)).tags == comment.tags);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteView bytes(data, size);
  const std::string_view text = as_text(bytes);
  require(is_utf8(to_utf8(text)) && is_utf8(printable(text)));
  if (const std::optional<Picture> picture = picture_from_image(bytes)) check_picture(*picture);
  if_accepted([&] { return read_picture(bytes); }, check_picture);
  if_accepted([&] { return read_vorbis_comment(bytes); }, check_comment);
  if_accepted([&] { return read_cue_sheet(bytes); }, check_sheet);
  for (const bool is_cd : {false, true}) {
    if_accepted([&] { return parse_cue_sheet(text, 44100, 441'000, is_cd); }, check_sheet);
  }
  return 0;
}

}  // namespace mochi
