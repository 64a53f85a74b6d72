// Between Pcm and the samples that programs compute with.
#pragma once

#include "base/bytes.h"
#include "mochi/audio.h"
#include "mochi/samples.h"

namespace mochi {

/// What a conversion cost. Integers lose their low bits; floats go to the nearest value.
struct ConversionLoss {
  bool rounded = false;
  bool clipped = false;  ///< A sample lay beyond full scale, or was no number.
};

/// Whether this type can hold every sample that audio of `format` may have.
bool holds_exactly(const Samples::Data& type, const AudioFormat& format);

/// Converts `to.frames` frames. `pcm` needs Buffer's slack. Returns whether any sample was clipped.
bool unpack_samples(ByteView pcm, const AudioFormat& format, const Samples& to);

/// Writes `from.frames` frames of integer or float audio.
ConversionLoss pack_samples(const ConstSamples& from, const AudioFormat& format, uint8_t* pcm);

/// Throws kUsage for samples that are nowhere, or whose channels overlap.
template <class... Types>
void require_valid(const BasicSamples<Types...>& samples) {
  const bool is_null = std::visit([](const auto* data) { return data == nullptr; }, samples.data);
  if (is_null && samples.frames > 0) throw Error(ErrorKind::kUsage, "a pointer is null");
  if (samples.channel_stride > PTRDIFF_MAX / sizeof(double)) {
    throw Error(ErrorKind::kUsage, "no buffer is that large");
  }
  if (samples.channel_stride != 0 && samples.channel_stride < samples.frames) {
    throw Error(ErrorKind::kUsage, "the channels overlap: their stride is less than their length");
  }
}

/// The `count` frames from `first` on.
template <class... Types>
BasicSamples<Types...> slice_of(BasicSamples<Types...> samples, size_t channels, size_t first,
                                size_t count) {
  const size_t step = samples.channel_stride == 0 ? channels : 1;
  std::visit([&](auto*& data) { data += first * step; }, samples.data);
  samples.frames = count;
  return samples;
}

}  // namespace mochi
