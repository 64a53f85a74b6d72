#include "flac/encode/frame_encoder.h"

#include <algorithm>
#include <array>

#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

enum Plane : uint8_t { kLeft, kRight, kMid, kSide, kStereoPlanes };

constexpr std::array kStereoModes = {Stereo::kLeftRight, Stereo::kLeftSide, Stereo::kSideRight,
                                     Stereo::kMidSide};

constexpr std::array<Plane, 2> planes_of(Stereo stereo) {
  constexpr std::array<std::array<Plane, 2>, 4> kPairs = {
      {{kLeft, kRight}, {kLeft, kSide}, {kSide, kRight}, {kMid, kSide}}};
  return kPairs[static_cast<size_t>(stereo)];
}

size_t plane_count(size_t channels) { return channels == 2 ? size_t{kStereoPlanes} : channels; }

}  // namespace

FrameEncoder::FrameEncoder(const AudioFormat& format, const Effort& effort)
    : header_{.rate = format.rate,
              .channels = static_cast<uint8_t>(format.channels),
              .bits = format.bits},
      scratch_(effort, format.bits),
      subframes_(new SubframeEncoder[plane_count(format.channels)]) {}

double FrameEncoder::plan(const BlockSamples& block) {
  const size_t width = header_.format().sample_bytes();
  packed_.resize(block.size * header_.channels * width);
  uint8_t* to = packed_.data();
  for (size_t i = 0; i < block.size; ++i) {
    for (size_t channel = 0; channel < header_.channels; ++channel, to += width) {
      codes::store(to, static_cast<uint32_t>(block.channels[channel][i * block.step]), width,
                   ByteOrder::kLittle);
    }
  }
  return plan(packed_);
}

double FrameEncoder::plan(ByteView pcm) {
  header_.stereo = Stereo::kLeftRight;
  const bool has_side = split_channels(pcm);
  for (size_t channel = 0; channel < header_.channels; ++channel) {
    subframes_[channel].start(plane(channel), header_.bits);
  }
  if (has_side) {
    subframes_[kMid].start(plane(kMid), header_.bits);
    subframes_[kSide].start(plane(kSide), header_.bits + 1);
    choose_stereo();
  }
  if (scratch_.effort.limits_min_bitrate && is_constant()) {
    subframes_[stored(0)].spell_out(scratch_);
  }
  double bits = 0;
  for (size_t channel = 0; channel < header_.channels; ++channel) {
    SubframeEncoder& subframe = subframes_[stored(channel)];
    if (!has_side) subframe.fit(scratch_);
    if (!has_side || scratch_.effort.stereo != StereoSearch::kTryAll) subframe.plan(scratch_);
    subframe.polish(scratch_);
    bits += subframe.cost();
  }
  return bits;
}

/// Returns whether it made mid and side planes too.
bool FrameEncoder::split_channels(ByteView pcm) {
  const kernels::Kernels& kernels = kernels::active();
  const AudioFormat format = header_.format();
  const size_t size = header_.block_size = static_cast<uint32_t>(pcm.size() / format.frame_bytes());
  stride_ = SubframeEncoder::kLead + (size + 15) / 16 * 16 + SubframeEncoder::kTrail;
  planes_.resize(plane_count(format.channels) * stride_);
  kernels.pcm.deinterleave(pcm.data(), {size, format.channels, format.sample_bytes(), stride_},
                           plane(0).data());
  if (format.channels != 2 || scratch_.effort.stereo == StereoSearch::kNone) return false;
  if (format.bits == 32) {  // The planes cannot hold a side that really needs its 33rd bit.
    const auto fits = [](int64_t a, int64_t b) { return std::abs(a - b) <= INT32_MAX; };
    if (!std::ranges::equal(plane(kLeft), plane(kRight), fits)) return false;
  }
  kernels.block.mid_side(plane(kLeft).data(), plane(kRight).data(), size, plane(kMid).data(),
                         plane(kSide).data());
  return true;
}

void FrameEncoder::choose_stereo() {
  const StereoSearch search = scratch_.effort.stereo;
  const Stereo guess = cheapest_stereo(kStereoModes);
  // Bits by which a guess can be wrong. Predictors gain more on deep audio, which the guess misses.
  const double doubt = (header_.bits > 16 ? 0.8 : 0.2) * header_.block_size;
  std::array<Stereo, kStereoModes.size()> modes{};
  std::array<bool, kStereoPlanes> needed{};
  size_t count = 0;
  for (const Stereo mode : kStereoModes) {
    if (mode == guess || search == StereoSearch::kTryAll ||
        (search == StereoSearch::kFitLikely && cost_of(mode) < cost_of(guess) + doubt)) {
      modes[count++] = mode;
      for (const Plane index : planes_of(mode)) needed[index] = true;
    }
  }
  for (size_t index = 0; index < kStereoPlanes; ++index) {
    if (needed[index]) subframes_[index].fit(scratch_);
    if (search == StereoSearch::kTryAll) subframes_[index].plan(scratch_);
  }
  header_.stereo = cheapest_stereo({modes.data(), count});
}

bool FrameEncoder::is_constant() const {
  for (size_t channel = 0; channel < header_.channels; ++channel) {
    if (!subframes_[stored(channel)].is_constant()) return false;
  }
  return true;
}

Stereo FrameEncoder::cheapest_stereo(std::span<const Stereo> modes) const {
  return *std::min_element(modes.begin(), modes.end(),
                           [&](Stereo a, Stereo b) { return cost_of(a) < cost_of(b); });
}

double FrameEncoder::cost_of(Stereo stereo) const {
  const auto [first, second] = planes_of(stereo);
  return subframes_[first].cost() + subframes_[second].cost();
}

/// The plane that is stored as this channel.
size_t FrameEncoder::stored(size_t channel) const {
  return header_.channels == 2 ? size_t{planes_of(header_.stereo)[channel]} : channel;
}

std::span<int32_t> FrameEncoder::plane(size_t index) {
  return {&planes_[index * stride_ + SubframeEncoder::kLead], header_.block_size};
}

FrameHeader FrameEncoder::write(codes::BitWriter& out, bool variable_blocks,
                                uint64_t number) const {
  const size_t start = out.bytes().size();
  FrameHeader header = header_;
  header.variable_blocks = variable_blocks;
  header.number = number;
  write_frame_header(out, header);
  header.size = static_cast<uint8_t>(out.bytes().size() - start);
  for (size_t channel = 0; channel < header.channels; ++channel) {
    subframes_[stored(channel)].write(out);
  }
  out.align();
  out.write(kernels::active().checksum.crc16(0, out.bytes().subspan(start)), 16);
  return header;
}

}  // namespace mochi::flac
