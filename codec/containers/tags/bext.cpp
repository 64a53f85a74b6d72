#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <string>

#include "containers/syntax/chunks.h"
#include "containers/tags/broadcast.h"

namespace mochi::containers {
namespace {

struct BextField {
  std::string_view key;
  size_t offset;
  size_t size;
};

constexpr auto kBextTexts = std::to_array<BextField>({
    {"DESCRIPTION", 0, 256},
    {"ORIGINATOR", 256, 32},
    {"ORIGINATOR_REFERENCE", 288, 32},
    {"ORIGINATION_DATE", 320, 10},
    {"ORIGINATION_TIME", 330, 8},
});
constexpr BextField kBextTime = {kTimeReferenceKey, 338, 8};
constexpr size_t kBextVersionOffset = 346;
constexpr BextField kUmid = {"UMID", 348, 64};
constexpr BextField kCodingHistory = {"CODING_HISTORY", 602, SIZE_MAX};

ByteView bext_field(ByteView body, const BextField& field) {
  return slice(body, field.offset, field.size);
}

/// Recorders end the last line too.
std::string_view bext_text(ByteView body, const BextField& field) {
  std::string_view text = as_text(bext_field(body, field));
  text = text.substr(0, text.find('\0'));
  return text.substr(0, text.find_last_not_of("\r\n ") + 1);
}

/// In hexadecimal. A basic UMID fills half of the field.
std::string umid_text(ByteView umid) {
  const size_t used = as_text(umid).find_last_not_of('\0') + 1;
  if (used == 0) return {};
  std::string text = "0x";
  for (const uint8_t byte : slice(umid, 0, used <= kUmid.size / 2 ? kUmid.size / 2 : kUmid.size)) {
    for (const int digit : {byte / 16, byte % 16}) text += "0123456789ABCDEF"[digit];
  }
  return text;
}

/// No bytes if it is not in the form that `umid_text` gives.
Bytes umid_bytes(std::string_view text) {
  if (!text.starts_with("0x") || text.size() % 2 != 0 || text.size() > 2 + 2 * kUmid.size) {
    return {};
  }
  Bytes umid;
  for (text.remove_prefix(2); !text.empty(); text.remove_prefix(2)) {
    const char* end = text.data() + 2;
    if (std::from_chars(text.data(), end, umid.emplace_back(), 16).ptr != end) return {};
  }
  return umid;
}

}  // namespace

void read_bext_time(ByteView body, TagCollector& tags) {
  const ByteView time = bext_field(body, kBextTime);
  if (time.size() < kBextTime.size) return;
  tags.add(kBextTime.key,
           std::to_string(codes::load_unsigned(time.data(), time.size(), ByteOrder::kLittle)));
}

void read_bext(ByteView body, TagCollector& tags) {
  for (const BextField& field : kBextTexts) tags.add(field.key, bext_text(body, field));
  tags.add(kUmid.key, umid_text(bext_field(body, kUmid)));
  tags.add(kCodingHistory.key, bext_text(body, kCodingHistory));
}

Bytes write_bext(const Metadata& metadata) {
  const std::optional<uint64_t> time = time_reference(metadata);
  if (!time) return {};
  Bytes body(kCodingHistory.offset);
  for (const BextField& field : kBextTexts) {
    const ByteView text = as_bytes(find_tag(metadata, field.key).value_or(""));
    if (text.size() <= field.size) std::ranges::copy(text, &body[field.offset]);
  }
  codes::store(&body[kBextTime.offset], *time, kBextTime.size, ByteOrder::kLittle);
  body[kBextVersionOffset] = 1;  // With a UMID, and without loudness.
  std::ranges::copy(umid_bytes(find_tag(metadata, kUmid.key).value_or("")), &body[kUmid.offset]);
  if (const std::optional<std::string_view> history = find_tag(metadata, kCodingHistory.key)) {
    append(body, *history);
    append(body, "\r\n");
  }
  return body;
}

}  // namespace mochi::containers
