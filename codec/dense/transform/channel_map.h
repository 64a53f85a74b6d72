// How the samples of one channel in one chunk follow from a row of integers, or without one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <variant>

#include "dense/rows/fields.h"
#include "mochi/audio.h"

namespace mochi::dense {

struct ConstantChannel {
  uint64_t sample;  ///< In the low `AudioFormat::bits` bits.
};

struct RepeatedChannel {
  size_t original;  ///< An earlier channel.
};

/// Integers, or the linear values of G.711 codes.
struct IntegerChannel {
  int wasted_bits;
};

/// Floats that were made from integers.
struct ScaledChannel {
  double factor;
  bool divides;  ///< The integers are divided by `factor`, not multiplied.
  bool single;   ///< The result is rounded to 32-bit float, as it always is in a file of those.
};

/// Any floats: the row has them in fixed point, and their remaining bits are stored as they are.
struct SplitChannel {
  uint32_t unit_exponent;  ///< The exponent field of the float that becomes 1.
  int wasted_bits;         ///< At the low end of every mantissa.
};

struct ChannelMap {
  std::variant<ConstantChannel, RepeatedChannel, IntegerChannel, ScaledChannel, SplitChannel> as;

  bool has_row() const {
    return !std::holds_alternative<ConstantChannel>(as) &&
           !std::holds_alternative<RepeatedChannel>(as);
  }
};

void write_channel_map(BitWriter& out, const ChannelMap& map, const AudioFormat& format,
                       size_t channel);
ChannelMap read_channel_map(BitReader& in, const AudioFormat& format, size_t channel);

}  // namespace mochi::dense
