// The block that holds the tags: a vendor, a count, and that many strings, each after its length.
#include <algorithm>
#include <optional>
#include <utility>

#include "metadata/metadata.h"

namespace mochi {
namespace {

constexpr std::string_view kVendor = "mochi " MOCHI_VERSION;
constexpr size_t kLengthBytes = 4;

void append_counted(Bytes& body, std::string_view text) {
  append(body, text.size(), kLengthBytes, ByteOrder::kLittle);
  append(body, text);
}

class CommentReader {
 public:
  CommentReader(ByteView body, size_t most_tags) : body_(as_text(body)), most_tags_(most_tags) {
    // Zeros and the framing bit of Ogg Vorbis may follow the last string.
    end_ = body_.find_last_not_of(std::string_view("\0\1", 2)) + 1;
  }

  VorbisComment read() {
    const std::optional<std::string_view> vendor = string_at(0);
    const size_t count_at = kLengthBytes + vendor.value_or("").size();
    counted_end_ = vendor ? follow_lengths(count_at) : std::nullopt;
    if (counted_end_ >= end_) {
      comment_.vendor = *vendor;
      position_ = count_at + kLengthBytes;
      while (position_ < counted_end_ && !is_full_) take(*string_at(position_));
    } else {
      const bool has_vendor = is_text_at(0);
      if (has_vendor) comment_.vendor = *vendor;
      search_from(has_vendor ? count_at : kLengthBytes);
      comment_.problem =
          "the Vorbis comment has a wrong count or length; its sound tags were taken";
    }
    if (is_full_) {
      comment_.has_leftovers = true;
      comment_.problem = "only the first " + std::to_string(kMaxTags) + " tags were taken";
    }
    return std::move(comment_);
  }

 private:
  std::optional<uint32_t> number_at(size_t at) const {
    if (at + kLengthBytes > body_.size()) return std::nullopt;
    return codes::load_unsigned(&as_bytes(body_)[at], kLengthBytes, ByteOrder::kLittle);
  }

  std::optional<std::string_view> string_at(size_t at) const {
    const std::optional<uint32_t> length = number_at(at);
    if (!length || *length > body_.size() - at - kLengthBytes) return std::nullopt;
    return body_.substr(at + kLengthBytes, *length);
  }

  /// Whether what follows the length at `at` starts with "KEY=".
  bool has_key_at(size_t at) const {
    const std::string_view start = body_.substr(std::min(at + kLengthBytes, body_.size()), 256);
    const size_t equals = start.find('=');
    return equals != std::string_view::npos && is_valid_key(start.substr(0, equals));
  }

  /// Whether the string at `at` is not empty and has no zero byte. A string whose length is too
  /// large would take in the next length field, which has one.
  bool is_text_at(size_t at) const {
    const std::optional<std::string_view> text = string_at(at);
    return text && !text->empty() && text->find('\0') == std::string_view::npos;
  }

  /// A tag is sound if it also ends where the next string or the block does.
  bool is_sound_tag_at(size_t at) const {
    const std::optional<std::string_view> tag = string_at(at);
    if (!tag || !has_key_at(at) || !is_text_at(at)) return false;
    const size_t next = at + kLengthBytes + tag->size();
    // The next length may be wrong itself, so a key after it is evidence enough. But if that key
    // also starts a byte earlier, this tag's length is one too large.
    const bool precedes_key = has_key_at(next) && !has_key_at(next - 1);
    return tag->find('=') != std::string_view::npos &&
           (next >= end_ || next == counted_end_ || precedes_key || is_text_at(next));
  }

  void take(std::string_view tag) {
    is_full_ = comment_.tags.size() == most_tags_;
    if (!is_full_) comment_.tags.emplace_back(tag);
    position_ += kLengthBytes + tag.size();
  }

  /// Where the counted strings end, if they all lie within the block.
  std::optional<size_t> follow_lengths(size_t count_at) const {
    const std::optional<uint32_t> count = number_at(count_at);
    if (!count) return std::nullopt;
    size_t at = count_at + kLengthBytes;
    for (uint32_t left = *count; left > 0; --left) {
      const std::optional<std::string_view> text = string_at(at);
      if (!text) return std::nullopt;
      at += kLengthBytes + text->size();
    }
    return at;
  }

  void search_from(size_t count_at) {
    for (position_ = count_at; position_ < end_ && !is_full_;) {
      if (is_sound_tag_at(position_)) {
        take(*string_at(position_));
      } else {
        comment_.has_leftovers |= position_ >= count_at + kLengthBytes;
        ++position_;
      }
    }
  }

  std::string_view body_;
  size_t most_tags_;
  size_t end_ = 0;  // Where the padding starts.
  std::optional<size_t> counted_end_;
  size_t position_ = 0;
  bool is_full_ = false;
  VorbisComment comment_;
};

}  // namespace

Bytes write_vorbis_comment(const std::vector<std::string>& tags, std::string_view vendor) {
  if (tags.size() > kMaxTags) {
    throw Error(ErrorKind::kUnsupported,
                "a file can have at most " + std::to_string(kMaxTags) + " tags; remove some");
  }
  if (vendor.empty()) vendor = kVendor;
  size_t size = 2 * kLengthBytes + vendor.size();
  for (const std::string& tag : tags) size += kLengthBytes + tag.size();
  Bytes body;
  body.reserve(size);
  append_counted(body, vendor);
  append(body, tags.size(), kLengthBytes, ByteOrder::kLittle);
  for (const std::string& tag : tags) append_counted(body, tag);
  return body;
}

VorbisComment read_vorbis_comment(ByteView body, size_t most_tags) {
  return CommentReader(body, most_tags).read();
}

}  // namespace mochi
