#include "audio/sample_conversion.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include "audio/g711.h"
#include "base/buffer.h"
#include "base/float_environment.h"
#include "kernels/kernels.h"

namespace mochi {
namespace {

static_assert(std::endian::native == std::endian::little, "Pcm's samples are loaded as they lie");

/// Samples that pass through 32-bit integers at a time, within the first-level cache.
constexpr size_t kTileSamples = 4096;

template <class T>
constexpr int kBitsOf = 8 * sizeof(T);

template <class T>
T load_sample(const uint8_t* pcm, size_t index) {
  T value;
  std::memcpy(&value, pcm + index * sizeof(T), sizeof(T));
  return value;
}

/// Calls `visit(index in Pcm, sample of the caller's)`, in loops simple enough to be vectorised.
template <class T, class Visit>
void for_each_sample(T* data, size_t frames, size_t channels, size_t channel_stride, Visit visit) {
  if (channel_stride == 0 || channels == 1) {
    for (size_t i = 0; i < frames * channels; ++i) visit(i, data[i]);
  } else if (channels == 2) {
    for (size_t i = 0; i < frames; ++i) {
      visit(2 * i, data[i]);
      visit(2 * i + 1, data[channel_stride + i]);
    }
  } else {
    for (size_t channel = 0; channel < channels; ++channel) {
      T* const plane = data + channel * channel_stride;
      for (size_t i = 0; i < frames; ++i) visit(i * channels + channel, plane[i]);
    }
  }
}

/// `aligned` has the sample in its top bits.
template <class T>
T from_integer(int32_t aligned) {
  if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(aligned >> (32 - kBitsOf<T>));
  } else {
    return static_cast<T>(aligned) * static_cast<T>(0x1p-31);
  }
}

/// Rounds to an integer whose full scale is `scale`. A value of exactly 1.0 is one step too high
/// for the integer, but does not count as clipped.
int32_t round_to_integer(double value, double scale, ConversionLoss& loss) {
  const double wanted = value * scale;
  const double nearest = std::isnan(wanted) ? 0 : std::clamp(std::rint(wanted), -scale, scale - 1);
  loss.rounded |= nearest != wanted;
  loss.clipped |= !(std::abs(value) <= 1);
  return static_cast<int32_t>(nearest);
}

template <class To, class From>
To from_float(From value, ConversionLoss& loss) {
  if constexpr (std::is_integral_v<To>) {
    return static_cast<To>(round_to_integer(value, -double{std::numeric_limits<To>::min()}, loss));
  } else if constexpr (sizeof(To) < sizeof(From)) {
    const auto narrow = static_cast<To>(value);
    loss.rounded |= narrow != value && !std::isnan(value);
    loss.clipped |= std::isinf(narrow) && !std::isinf(value);
    return narrow;
  } else {
    return value;
  }
}

size_t frames_per_tile(const AudioFormat& format) { return kTileSamples / format.channels; }

template <class T>
bool unpack_as(const uint8_t* pcm, const AudioFormat& format, T* data, const Samples& shape) {
  const auto convert = [&](T* to, size_t frames, auto sample_at) {
    for_each_sample(to, frames, format.channels, shape.channel_stride,
                    [sample_at](size_t i, T& sample) { sample = sample_at(i); });
  };
  const int spare_bits = 32 - format.bits;
  ConversionLoss loss;
  if (format.type == SampleType::kFloat && format.bits == 32) {
    convert(data, shape.frames,
            [&loss, pcm](size_t i) { return from_float<T>(load_sample<float>(pcm, i), loss); });
  } else if (format.type == SampleType::kFloat) {
    convert(data, shape.frames,
            [&loss, pcm](size_t i) { return from_float<T>(load_sample<double>(pcm, i), loss); });
  } else if (format.type != SampleType::kInteger) {
    convert(data, shape.frames, [pcm, law = format.type](size_t i) {
      return from_integer<T>(g711_to_int16(law, pcm[i]) << 16);
    });
  } else if (format.sample_bytes() == 2) {
    convert(data, shape.frames,
            [=](size_t i) { return from_integer<T>(load_sample<int16_t>(pcm, i) << spare_bits); });
  } else {
    Buffer<int32_t> tile(kTileSamples);
    for (size_t first = 0; first < shape.frames; first += frames_per_tile(format)) {
      const Samples part = slice_of(shape, format.channels, first,
                                    std::min(frames_per_tile(format), shape.frames - first));
      kernels::active().pcm.deinterleave(
          pcm + first * format.frame_bytes(),
          {part.frames * format.channels, 1, format.sample_bytes(), 0}, tile.data());
      convert(std::get<T*>(part.data), part.frames, [wide = tile.data(), spare_bits](size_t i) {
        return from_integer<T>(wide[i] << spare_bits);
      });
    }
  }
  return loss.clipped;
}

template <class Float, class T>
ConversionLoss pack_floats(const T* data, const ConstSamples& shape, size_t channels,
                           uint8_t* pcm) {
  ConversionLoss loss;
  for_each_sample(data, shape.frames, channels, shape.channel_stride, [&](size_t i, T sample) {
    Float value;
    if constexpr (std::is_integral_v<T>) {
      value = from_float<Float>(from_integer<double>(sample << (32 - kBitsOf<T>)), loss);
    } else {
      value = from_float<Float>(sample, loss);
    }
    std::memcpy(pcm + i * sizeof value, &value, sizeof value);
  });
  return loss;
}

template <class T>
ConversionLoss pack_integers(const ConstSamples& from, const AudioFormat& format, uint8_t* pcm) {
  const int spare_bits = 32 - format.bits;
  const double scale = std::ldexp(1, format.bits - 1);
  ConversionLoss loss;
  uint32_t used_bits = 0;
  Buffer<int32_t> tile(kTileSamples);
  for (size_t first = 0; first < from.frames; first += frames_per_tile(format)) {
    const ConstSamples part = slice_of(from, format.channels, first,
                                       std::min(frames_per_tile(format), from.frames - first));
    uint32_t used_here = 0;
    for_each_sample(std::get<const T*>(part.data), part.frames, format.channels,
                    part.channel_stride, [&, wide = tile.data()](size_t i, T sample) {
                      if constexpr (std::is_integral_v<T>) {
                        const int32_t aligned = sample << (32 - kBitsOf<T>);
                        used_here |= aligned;
                        wide[i] = aligned >> spare_bits;
                      } else {
                        wide[i] = round_to_integer(sample, scale, loss);
                      }
                    });
    used_bits |= used_here;
    kernels::active().pcm.interleave(tile.data(),
                                     {part.frames * format.channels, 1, format.sample_bytes(), 0},
                                     pcm + first * format.frame_bytes());
  }
  loss.rounded |= std::countr_zero(used_bits) < spare_bits;
  return loss;
}

template <class T>
ConversionLoss pack_as(const T* data, const ConstSamples& from, const AudioFormat& format,
                       uint8_t* pcm) {
  const bool is_same_type =
      format.bits == kBitsOf<T> && (format.type == SampleType::kInteger) == std::is_integral_v<T>;
  if (is_same_type && from.channel_stride == 0) {
    std::copy_n(reinterpret_cast<const uint8_t*>(data), from.frames * format.frame_bytes(), pcm);
    return {};
  }
  if (format.type == SampleType::kInteger) return pack_integers<T>(from, format, pcm);
  return format.bits == 32 ? pack_floats<float>(data, from, format.channels, pcm)
                           : pack_floats<double>(data, from, format.channels, pcm);
}

}  // namespace

bool holds_exactly(const Samples::Data& type, const AudioFormat& format) {
  return std::visit(
      [&]<class T>(T* /*data*/) {
        if (format.type == SampleType::kFloat) {
          return std::is_floating_point_v<T> && format.bits <= kBitsOf<T>;
        }
        return format.bits <= std::numeric_limits<T>::digits + 1;  // And the sign.
      },
      type);
}

bool unpack_samples(ByteView pcm, const AudioFormat& format, const Samples& to) {
  const DefaultFloatEnvironment environment;
  return std::visit([&](auto* data) { return unpack_as(pcm.data(), format, data, to); }, to.data);
}

ConversionLoss pack_samples(const ConstSamples& from, const AudioFormat& format, uint8_t* pcm) {
  const DefaultFloatEnvironment environment;
  return std::visit([&](const auto* data) { return pack_as(data, from, format, pcm); }, from.data);
}

}  // namespace mochi
