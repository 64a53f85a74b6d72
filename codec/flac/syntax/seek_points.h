// RFC 9639, section 8.5: the body of a seek table.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.h"

namespace mochi::flac {

inline constexpr size_t kSeekPointBytes = 18;

/// By default it is a placeholder, which keeps room for a point.
struct SeekPoint {
  uint64_t sample = UINT64_MAX;  ///< The first of a frame.
  uint64_t offset = 0;           ///< Of that frame, in bytes from the first frame.
  uint32_t block_size = 0;

  bool is_placeholder() const { return sample == UINT64_MAX; }
};

/// Bytes that make no whole point are ignored.
inline std::vector<SeekPoint> read_seek_points(ByteView body) {
  std::vector<SeekPoint> points(body.size() / kSeekPointBytes);
  FieldReader fields(body, ByteOrder::kBig, "the seek table");
  for (SeekPoint& point : points) {
    point.sample = fields.number(8);
    point.offset = fields.number(8);
    point.block_size = static_cast<uint32_t>(fields.number(2));
  }
  return points;
}

inline Bytes write_seek_points(std::span<const SeekPoint> points) {
  Bytes body;
  for (const SeekPoint& point : points) {
    append(body, point.sample, 8, ByteOrder::kBig);
    append(body, point.offset, 8, ByteOrder::kBig);
    append(body, point.block_size, 2, ByteOrder::kBig);
  }
  return body;
}

}  // namespace mochi::flac
