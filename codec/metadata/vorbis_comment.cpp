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
    if (!follow_lengths()) {
      comment_.tags.clear();
      is_full_ = false;
      position_ = std::min(first_tag_, body_.size());
      search_rest();
      comment_.problem = "the Vorbis comment has a wrong length; its sound tags were taken";
    } else if (position_ < end_ || missing_ > 0) {
      search_rest();
      std::erase(comment_.tags, "");  // Padding, which too high a count takes for tags.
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
    if (body_.size() - at < kLengthBytes) return std::nullopt;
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

  /// A length that is too long takes in the next one, which has a zero byte.
  bool is_text_at(size_t at) const {
    const std::optional<std::string_view> text = string_at(at);
    return text && !text->empty() && text->find('\0') == std::string_view::npos;
  }

  /// A tag is sound if it also ends where the next string or the block does.
  bool is_sound_tag_at(size_t at) const {
    const std::optional<std::string_view> tag = string_at(at);
    if (!tag || !has_key_at(at) || !is_text_at(at)) return false;
    const size_t next = at + kLengthBytes + tag->size();
    return tag->find('=') != std::string_view::npos &&
           (next >= end_ || has_key_at(next) || is_text_at(next));
  }

  void take(std::string_view tag) {
    is_full_ = comment_.tags.size() == most_tags_;
    if (!is_full_) comment_.tags.emplace_back(tag);
    position_ += kLengthBytes + tag.size();
  }

  /// Returns false if a length leads out of the block, or to where no string can start.
  bool follow_lengths() {
    const std::optional<std::string_view> vendor = string_at(0);
    const size_t count_at = kLengthBytes + vendor.value_or("").size();
    if (!vendor || !number_at(count_at)) return false;
    position_ = count_at + kLengthBytes;
    const bool is_vendor_sound = position_ >= end_ || has_key_at(position_);
    if (is_vendor_sound) first_tag_ = position_;
    for (missing_ = *number_at(count_at); missing_ > 0 && !is_full_; --missing_) {
      const std::optional<std::string_view> tag = string_at(position_);
      if (!tag) break;
      take(*tag);
    }
    const bool is_in_step = position_ >= end_ || is_full_ || (missing_ == 0 && is_vendor_sound);
    if (is_vendor_sound || is_in_step) comment_.vendor = *vendor;
    if (!is_in_step || is_full_ || position_ >= end_) return is_in_step;
    return has_key_at(position_) || comment_.tags.empty() ||
           comment_.tags.back().find('\0') == std::string::npos;
  }

  void search_rest() {
    while (position_ < end_ && !is_full_) {
      if (is_sound_tag_at(position_)) {
        take(*string_at(position_));
      } else {
        comment_.has_leftovers = true;
        ++position_;
      }
    }
  }

  std::string_view body_;
  size_t most_tags_;
  size_t end_ = 0;        // Of all but padding.
  size_t first_tag_ = 0;  // Or 0, if the vendor's length is in doubt.
  size_t position_ = 0;
  uint32_t missing_ = 0;  // Of the stated count.
  bool is_full_ = false;
  VorbisComment comment_;
};

}  // namespace

Bytes write_vorbis_comment(const std::vector<std::string>& tags, std::string_view vendor) {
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
