#include "containers/id3.h"

namespace mochi::containers {
namespace {

/// ID3v2 keeps the top bit of each byte of a size clear.
size_t seven_bit_number(ByteView bytes) {
  size_t number = 0;
  for (const uint8_t byte : bytes) number = number << 7 | (byte & 0x7F);
  return number;
}

}  // namespace

size_t id3v2_size(ByteView bytes) {
  if (bytes.size() < kId3v2HeaderBytes || !starts_with(bytes, "ID3")) return 0;
  const uint8_t version = bytes[3];
  if (version < 2 || version > 4) return 0;
  const bool has_footer = version == 4 && (bytes[5] & 0x10) != 0;
  return kId3v2HeaderBytes * (has_footer ? 2 : 1) + seven_bit_number(bytes.subspan(6, 4));
}

bool ends_with_id3v1(ByteView bytes) {
  return bytes.size() >= kId3v1Bytes && starts_with(bytes.last(kId3v1Bytes), "TAG");
}

}  // namespace mochi::containers
