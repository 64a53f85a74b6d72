#include "containers/tags/id3_keys.h"

#include <algorithm>

#include "containers/syntax/chunks.h"
#include "containers/tags/id3.h"
#include "containers/tags/id3_frames.h"
#include "extras/id3/module/taglib.h"
#include "platform/dynamic/import.h"
#include "platform/threads.h"

namespace mochi::containers {
namespace {

MOCHI_IMPORT("ID3 needs TagLib", mochi_taglib_calls);

/// Gives this thread TagLib to itself until the end of the expression.
class TagLibTurn {
 public:
  const TagLibCalls* operator->() const { return mochi_taglib_calls(); }

 private:
  static inline platform::Mutex mutex_;
  platform::Lock lock_{mutex_};
};

/// Links and identifiers have no byte for their encoding, nor has the mark of a podcast.
bool states_encoding(std::string_view id) {
  return id[0] == 'W' ? id.starts_with("WXX") || id == "WFED" || id == "WFD"
                      : !id.starts_with("UFI") && !id.starts_with("PCS");
}

bool reads_back(ByteView frame, const std::string& key,
                const std::vector<std::string_view>& values) {
  const ByteView body = slice(frame, kId3v2HeaderBytes);
  if (body.empty()) return false;
  return std::ranges::equal(*read_id3_fields(as_text(frame.first(4)), body), values,
                            [&](const Id3Field& field, std::string_view value) {
                              return field.key == key && field.text == value;
                            });
}

Bytes user_text_frame(const std::string& key, const std::vector<std::string_view>& values) {
  Bytes body = {static_cast<uint8_t>(Id3Encoding::kUtf8)};
  append(body, key);
  for (const std::string_view value : values) {
    body.push_back(0);
    append(body, value);
  }
  Bytes frame;
  append_id3_frame_header(frame, "TXXX", body.size(), 0);
  append(frame, body);
  return frame;
}

}  // namespace

/// TagLib gets the frame under a clean header: of version 2.2 or 2.3, whose old names it updates.
std::optional<std::vector<Id3Field>> read_id3_fields(std::string_view id, ByteView body) {
  Bytes frame;
  append(frame, id);
  append(frame, body.size(), id.size(), ByteOrder::kBig);
  if (id.size() == 4) append(frame, 0, 2, ByteOrder::kBig);
  const size_t body_at = frame.size();
  append(frame, body);
  const auto encoding =
      states_encoding(id) ? static_cast<Id3Encoding>(body[0]) : Id3Encoding::kLatin1;
  // TagLib drops text that claims to be UTF-8 and is not. As Latin-1, any bytes come through.
  if (encoding == Id3Encoding::kUtf8) frame[body_at] = static_cast<uint8_t>(Id3Encoding::kLatin1);
  const bool is_utf16 = encoding == Id3Encoding::kUtf16 || encoding == Id3Encoding::kUtf16BigEndian;
  return TagLibTurn()->fields_of(frame, id.size() == 3 ? 2 : 3, is_utf16);
}

Bytes write_id3_frame(const std::string& key, const std::vector<std::string_view>& values) {
  // A long genre would take TagLib quadratic time to read back.
  constexpr size_t kLongestGenre = 1000;
  Bytes frame = TagLibTurn()->frame_for(key, values);
  const bool is_too_long = starts_with(frame, "TCON") && frame.size() > kLongestGenre;
  if (!is_too_long && reads_back(frame, key, values)) return frame;
  return user_text_frame(key, values);
}

Bytes inflate_id3_frame(ByteView body) {
  Bytes frame;
  append_id3_frame_header(frame, "XXXX", 4 + body.size(), kId3CompressedFlag | kId3DataLengthFlag);
  append_synchsafe(frame, body.size());  // In place of the inflated size, which is not trusted.
  append(frame, body);
  return TagLibTurn()->body_of(frame);
}

std::optional<std::string> id3v1_genre(uint8_t number) { return TagLibTurn()->genre(number); }

}  // namespace mochi::containers
