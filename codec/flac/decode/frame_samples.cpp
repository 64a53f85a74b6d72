#include "flac/decode/frame_samples.h"

#include <algorithm>
#include <span>

#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

bool fits_depth(int64_t sample, int bits) { return sample == codes::sign_extend(sample, bits); }

bool all_fit_depth(std::span<const int32_t> samples, int bits) {
  const kernels::Extent extent = kernels::active().block.extent(samples);
  return fits_depth(extent.lowest, bits) && fits_depth(extent.highest, bits);
}

/// A prediction that has run wild is caught before it can overflow.
bool predict_samples(const SubframeHead& head, std::span<const int32_t> residuals,
                     std::span<int64_t> samples) {
  const Predictor& predictor = head.predictor;
  for (size_t n = predictor.order; n < samples.size(); ++n) {
    int64_t sum = 0;
    for (int j = predictor.order; j-- > 0;) sum += predictor.coefficients[j] * samples[n - 1 - j];
    samples[n] = residuals[n - predictor.order] + (sum >> predictor.shift);
    if (!fits_depth(samples[n], head.bits)) return false;
  }
  return true;
}

bool predict_samples(const SubframeHead& head, std::span<const int32_t> residuals,
                     std::span<int32_t> samples) {
  kernels::active().subframe.restore(head.predictor, residuals.data(), samples);
  return all_fit_depth(samples, head.bits);
}

template <class Sample>
bool decode_subframe(const Subframe& subframe, std::span<Sample> samples) {
  const SubframeHead& head = subframe.head;
  if (head.type == SubframeType::kConstant) {
    std::ranges::fill(samples, static_cast<Sample>(head.warm_up[0]));
  } else if (head.type == SubframeType::kVerbatim) {
    std::copy(subframe.verbatim.begin(), subframe.verbatim.end(), samples.begin());
  } else {
    std::copy_n(head.warm_up.begin(), head.predictor.order, samples.begin());
    if (!predict_samples(head, subframe.residual.values, samples)) return false;
  }
  if (const int wasted = head.wasted_bits; wasted > 0) {
    for (Sample& sample : samples) sample <<= wasted;
  }
  return true;
}

void restore_left_and_right(Stereo stereo, int64_t& first, int64_t& second) {
  if (stereo == Stereo::kLeftSide) {
    second = first - second;
  } else if (stereo == Stereo::kSideRight) {
    first += second;
  } else if (stereo == Stereo::kMidSide) {
    const int64_t sum = first << 1 | (second & 1);
    first = (sum + second) >> 1;
    second = (sum - second) >> 1;
  }
}

/// For audio of 32 bits, whose side channel has 33, and in which a sample that is too large would
/// wrap unseen.
bool decode_in_64_bits(const Frame& frame, Planes planes) {
  const FrameHeader& header = frame.header;
  const size_t length = header.block_size;
  Buffer<int64_t> wide(header.channels * length);
  for (size_t channel = 0; channel < header.channels; ++channel) {
    if (!decode_subframe(frame.subframes[channel], std::span(&wide[channel * length], length))) {
      return false;
    }
  }
  for (size_t n = 0; n < length; ++n) {
    if (header.channels == 2) restore_left_and_right(header.stereo, wide[n], wide[length + n]);
    for (size_t channel = 0; channel < header.channels; ++channel) {
      const int64_t sample = wide[channel * length + n];
      if (!fits_depth(sample, header.bits)) return false;
      planes[channel][n] = static_cast<int32_t>(sample);
    }
  }
  return true;
}

bool decode_in_32_bits(const Frame& frame, Planes planes) {
  const FrameHeader& header = frame.header;
  for (size_t channel = 0; channel < header.channels; ++channel) {
    if (!decode_subframe(frame.subframes[channel], std::span(planes[channel], header.block_size))) {
      return false;
    }
  }
  return header.stereo == Stereo::kLeftRight || undo_stereo_within_depth(header, planes);
}

}  // namespace

bool undo_stereo_within_depth(const FrameHeader& header, Planes planes) {
  if (header.channels == 2) {
    kernels::active().block.undo_stereo(header.stereo, planes[0], planes[1], header.block_size);
  }
  for (size_t channel = 0; channel < header.channels; ++channel) {
    if (!all_fit_depth({planes[channel], header.block_size}, header.bits)) return false;
  }
  return true;
}

void write_pcm(const FrameHeader& header, Planes planes, uint8_t* pcm) {
  const kernels::PcmShape shape = {header.block_size, header.channels,
                                   header.format().sample_bytes(), planes.stride};
  kernels::active().pcm.interleave(planes.samples, shape, pcm);
}

FrameFault FrameSamples::decode(const Frame& frame) {
  if (!frame.is_sound()) return frame.fault;
  const size_t stride = (frame.header.block_size + 15) / 16 * 16;
  storage_.resize(frame.header.channels * stride);
  planes_ = {storage_.data(), stride};
  const bool fits = frame.header.bits == 32 ? decode_in_64_bits(frame, planes_)
                                            : decode_in_32_bits(frame, planes_);
  return fits ? FrameFault::kNone : FrameFault::kSampleTooLarge;
}

FrameFault decode_frame(const Frame& frame, uint8_t* pcm) {
  FrameSamples samples;
  const FrameFault fault = samples.decode(frame);
  if (fault == FrameFault::kNone) write_pcm(frame.header, samples.planes(), pcm);
  return fault;
}

}  // namespace mochi::flac
