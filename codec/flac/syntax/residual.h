// RFC 9639, section 9.2.7: the partitioned Rice code.
#pragma once

#include <cstdint>
#include <vector>

#include "flac/syntax/frame_bits.h"

namespace mochi::flac {

inline constexpr int kMaxPartitionOrder = 15;

struct ResidualLayout {
  static constexpr int kSizeInBits = 2 + 4;

  int parameter_bits = 4;
  int partition_order = 0;

  /// In place of a parameter, this announces a partition of plain integers.
  uint32_t escape() const { return (1u << parameter_bits) - 1; }
};

ResidualLayout read_residual_layout(FrameBits& in, uint32_t block_size, int order);

struct Residual {
  ResidualLayout layout;
  std::vector<uint8_t> parameters;
  /// The bits of each value, for those of the partitions that are escaped.
  std::vector<uint8_t> escaped_widths;
  /// One for each sample after the warm-up, which the first partition is shorter by.
  std::vector<int32_t> values;
};

/// Reads the partitions that follow a layout. It can stop at any bit and go on later.
class PartitionReader {
 public:
  /// Adds to `residual` until that is whole, or `in` has a fault.
  void read(FrameBits& in, uint32_t block_size, int order, Residual& residual);

 private:
  void read_escaped(FrameBits& in, int width, std::span<int32_t> values);
  void read_rice(FrameBits& in, int parameter, std::span<int32_t> values);

  size_t count_ = 0;  // Of the values that were read.
  size_t partition_end_ = 0;
  uint64_t zeros_ = 0;  // Those of a long code that are already passed.
};

}  // namespace mochi::flac
