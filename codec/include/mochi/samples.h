#pragma once

#include <cstddef>
#include <cstdint>
#include <variant>

namespace mochi {

/// Audio in the caller's memory, at full scale: integers fill their type whatever the file's depth,
/// and floats go from -1 to 1.
template <class... Types>
struct BasicSamples {
  using Data = std::variant<Types*...>;

  Data data;
  size_t frames = 0;
  /// Samples from the start of one channel to that of the next, or 0 if they are interleaved.
  size_t channel_stride = 0;
};

using Samples = BasicSamples<int16_t, int32_t, float, double>;
using ConstSamples = BasicSamples<const int16_t, const int32_t, const float, const double>;

}  // namespace mochi
