#include "flac/syntax/frame.h"

#include <algorithm>
#include <utility>

#include "base/buffer.h"
#include "base/limits.h"
#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

bool fits_depth(int64_t sample, int bits) { return sample == codes::sign_extend(sample, bits); }

bool predict_samples(const SubframeHead& head, std::span<const int32_t> residuals,
                     std::span<int64_t> samples) {
  const Predictor& predictor = head.predictor;
  std::copy_n(head.warm_up.begin(), predictor.order, samples.begin());
  for (size_t n = predictor.order; n < samples.size(); ++n) {
    int64_t sum = 0;  // The newest sample comes last, as it is the one to wait for.
    for (int j = predictor.order; j-- > 0;) sum += predictor.coefficients[j] * samples[n - 1 - j];
    samples[n] = residuals[n - predictor.order] + (sum >> predictor.shift);
    if (!fits_depth(samples[n], head.bits)) return false;
  }
  return true;
}

bool decode_subframe(const Subframe& subframe, std::span<int64_t> samples) {
  const SubframeHead& head = subframe.head;
  if (head.type == SubframeType::kConstant) {
    std::ranges::fill(samples, head.warm_up[0]);
  } else if (head.type == SubframeType::kVerbatim) {
    std::ranges::copy(subframe.verbatim, samples.begin());
  } else if (!predict_samples(head, subframe.residual.values, samples)) {
    return false;
  }
  for (int64_t& sample : samples) sample <<= head.wasted_bits;
  return true;
}

void restore_left_and_right(Stereo stereo, int64_t& first, int64_t& second) {
  if (stereo == Stereo::kLeftSide) {
    second = first - second;
  } else if (stereo == Stereo::kSideRight) {
    first += second;
  } else {
    const int64_t sum = first << 1 | (second & 1);
    first = (sum + second) >> 1;
    second = (sum - second) >> 1;
  }
}

}  // namespace

std::optional<Frame> FrameParser::parse(ByteView bytes) {
  FrameBits in(bytes, position_);
  while (in.ok() && whole_subframes_ < frame_.header.channels) {
    if (frame_.subframes.size() == whole_subframes_) begin_subframe(in);
    if (in.ok()) finish_subframe(in);
  }
  if (in.skip(-in.position() % 8 + 16)) {  // Padding to a whole byte, and the CRC.
    frame_.size = in.position() / 8;
    const uint16_t crc = kernels::active().checksum.crc16(0, bytes.first(frame_.size));
    if (in.require(crc == 0 || !kVerifyChecksums, "a frame fails its CRC")) {
      return std::move(frame_);
    }
  }
  position_ = in.checkpoint();
  fault_ = in.fault();
  ran_out_ = in.ran_out();
  return std::nullopt;
}

void FrameParser::begin_subframe(FrameBits& in) {
  const FrameHeader& header = frame_.header;
  subframe_start_ = in.position();
  Subframe subframe = {
      read_subframe_head(in, header.bits_of(whole_subframes_), header.block_size), {}, {}};
  if (subframe.head.has_residual()) {
    subframe.residual.layout =
        read_residual_layout(in, header.block_size, subframe.head.predictor.order);
  }
  if (in.commit()) frame_.subframes.push_back(std::move(subframe));
  partitions_ = {};
}

void FrameParser::finish_subframe(FrameBits& in) {
  const uint32_t block_size = frame_.header.block_size;
  Subframe& subframe = frame_.subframes.back();
  const SubframeHead& head = subframe.head;
  if (head.has_residual()) {
    partitions_.read(in, block_size, head.predictor.order, subframe.residual);
  }
  while (head.type == SubframeType::kVerbatim && subframe.verbatim.size() < block_size) {
    const int64_t sample = in.read_signed(head.bits);
    if (!in.commit()) return;
    subframe.verbatim.push_back(sample);
  }
  if (!in.ok()) return;
  subframe.size_in_bits = in.position() - subframe_start_;
  ++whole_subframes_;
}

bool decode_frame(const Frame& frame, uint8_t* pcm) {
  const FrameHeader& header = frame.header;
  const size_t length = header.block_size;
  Buffer<int64_t> planes(header.channels * length);
  for (size_t channel = 0; channel < header.channels; ++channel) {
    if (!decode_subframe(frame.subframes[channel], {&planes[channel * length], length})) {
      return false;
    }
  }
  const size_t sample_bytes = header.format().sample_bytes();
  for (size_t n = 0; n < length; ++n) {
    if (header.stereo != Stereo::kLeftRight) {
      restore_left_and_right(header.stereo, planes[n], planes[length + n]);
    }
    for (size_t channel = 0; channel < header.channels; ++channel) {
      const int64_t sample = planes[channel * length + n];
      if (!fits_depth(sample, header.bits)) return false;
      for (size_t i = 0; i < sample_bytes; ++i) *pcm++ = static_cast<uint8_t>(sample >> 8 * i);
    }
  }
  return true;
}

}  // namespace mochi::flac
