#include "flac/syntax/frame.h"

#include <algorithm>

#include "base/limits.h"
#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

using Samples = std::vector<int64_t>;

Subframe read_subframe(codes::BitReader& in, int bits, uint32_t block_size) {
  const uint64_t start = in.bits_read();
  Subframe subframe = {read_subframe_head(in, bits, block_size), {}, {}};
  const SubframeHead& head = subframe.head;
  if (head.type == SubframeType::kVerbatim) {
    for (uint32_t i = 0; i < block_size; ++i) {
      subframe.verbatim.push_back(in.read_signed(head.bits));
    }
  } else if (head.has_residual()) {
    subframe.residual = read_residual(in, block_size, head.predictor.order);
  }
  subframe.size_in_bits = in.bits_read() - start;
  return subframe;
}

int64_t within_depth(int64_t sample, int bits) {
  if (sample != codes::sign_extend(sample, bits)) {
    throw Error(ErrorKind::kDamaged, "a sample exceeds the bit depth");
  }
  return sample;
}

Samples predict_samples(const SubframeHead& head, const std::vector<int32_t>& residuals) {
  const Predictor& predictor = head.predictor;
  Samples samples(predictor.order + residuals.size());
  std::copy_n(head.warm_up.begin(), predictor.order, samples.begin());
  for (size_t n = predictor.order; n < samples.size(); ++n) {
    int64_t sum = 0;
    for (int j = 0; j < predictor.order; ++j) sum += predictor.coefficients[j] * samples[n - 1 - j];
    samples[n] = within_depth(residuals[n - predictor.order] + (sum >> predictor.shift), head.bits);
  }
  return samples;
}

Samples decode_subframe(const Subframe& subframe, uint32_t block_size) {
  const SubframeHead& head = subframe.head;
  Samples samples = head.type == SubframeType::kConstant ? Samples(block_size, head.warm_up[0])
                    : head.has_residual() ? predict_samples(head, subframe.residual.values)
                                          : subframe.verbatim;
  for (int64_t& sample : samples) sample <<= head.wasted_bits;
  return samples;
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

Frame read_frame(ByteView bytes, const FrameHeader& header, codes::BitReader& in) {
  Frame frame = {header, {}};
  in.skip(8 * header.size);
  for (size_t channel = 0; channel < header.channels; ++channel) {
    frame.subframes.push_back(read_subframe(in, header.bits_of(channel), header.block_size));
  }
  in.align();
  in.skip(16);
  frame.size = in.bits_read() / 8;
  if (kVerifyChecksums && kernels::active().checksum.crc16(0, bytes.first(frame.size)) != 0) {
    throw Error(ErrorKind::kDamaged, "a frame fails its CRC");
  }
  return frame;
}

Frame read_frame(ByteView bytes, const FrameHeader& header) {
  codes::BitReader in(bytes);
  return read_frame(bytes, header, in);
}

void decode_frame(const Frame& frame, uint8_t* pcm) {
  const FrameHeader& header = frame.header;
  std::vector<Samples> channels;
  channels.reserve(header.channels);
  for (const Subframe& subframe : frame.subframes) {
    channels.push_back(decode_subframe(subframe, header.block_size));
  }
  const size_t sample_bytes = header.format().sample_bytes();
  for (size_t n = 0; n < header.block_size; ++n) {
    if (header.stereo != Stereo::kLeftRight) {
      restore_left_and_right(header.stereo, channels[0][n], channels[1][n]);
    }
    for (const Samples& samples : channels) {
      codes::store(pcm, within_depth(samples[n], header.bits), sample_bytes, ByteOrder::kLittle);
      pcm += sample_bytes;
    }
  }
}

}  // namespace mochi::flac
