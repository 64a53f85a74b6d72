#include "flac/syntax/block_damage.h"

#include <algorithm>

#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "metadata/text.h"

namespace mochi::flac {
namespace {

/// Disks give zeros for a lost sector, and flash memory gives ones. Some taggers end a text with a
/// zero or two, so it takes four.
bool has_wiped_bytes(std::string_view text) {
  return text.find(std::string_view("\0\0\0\0", 4)) != std::string_view::npos ||
         text.find("\xFF\xFF\xFF\xFF") != std::string_view::npos;
}

size_t size_of_contents(const VorbisComment& comment) {
  constexpr size_t kLengthBytes = 4;
  size_t size = 2 * kLengthBytes + comment.vendor.size();
  for (const std::string& tag : comment.tags) size += kLengthBytes + tag.size();
  return size;
}

}  // namespace

bool shows_damage(const VorbisComment& comment, size_t body_size) {
  // A wiped length makes its string empty, and leaves over the bytes that the string had. A wiped
  // count does the same to all the tags.
  const bool has_wiped_length =
      size_of_contents(comment) + 1 < body_size &&  // Some writers add Ogg's framing bit.
      (std::ranges::count(comment.tags, "") > 0 || comment.tags.empty());
  return comment.has_leftovers || has_wiped_length || has_wiped_bytes(comment.vendor) ||
         std::ranges::any_of(comment.tags, has_wiped_bytes);
}

bool shows_damage(BlockType type, ByteView body) {
  try {
    switch (type) {
      case BlockType::kVorbisComment:
        return !body.empty() && shows_damage(read_vorbis_comment(body), body.size());
      case BlockType::kPicture: {
        const Picture picture = read_picture(body);
        return picture.data.empty() && picture_block_bytes(picture) < body.size();
      }
      case BlockType::kCueSheet: return read_cue_sheet(body).tracks.empty();
      default: return false;
    }
  } catch (const Error&) {
    return true;  // It is shorter than its contents.
  }
}

bool is_flawless_tag(std::string_view tag) {
  const size_t equals = tag.find('=');
  return equals != std::string_view::npos && is_valid_key(tag.substr(0, equals)) &&
         tag.find('\0') == std::string_view::npos && is_utf8(tag);
}

bool ends_flawlessly(ByteView comment_body) {
  const VorbisComment comment = read_vorbis_comment(comment_body);
  return comment.problem.empty() && size_of_contents(comment) == comment_body.size() &&
         (comment.tags.empty() || is_flawless_tag(comment.tags.back()));
}

}  // namespace mochi::flac
