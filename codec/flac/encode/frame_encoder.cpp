#include "flac/encode/frame_encoder.h"

#include <algorithm>
#include <array>
#include <bit>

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
      history_(kernels::history_for(effort.max_order)),
      subframes_(new SubframeEncoder[plane_count(format.channels)]) {}

double FrameEncoder::plan(ByteView pcm) {
  const AudioFormat format = header_.format();
  const size_t size = pcm.size() / format.frame_bytes();
  begin(size);
  if (format.channels == 2 && format.sample_bytes() == 2 &&
      std::endian::native == std::endian::little) {
    return plan_packed_stereo(pcm.data());
  }
  const size_t stride = slices_.rows() * kernels::kLaneCount;
  words_.resize(format.channels * stride);
  kernels::active().pcm.deinterleave(
      pcm.data(), {size, format.channels, format.sample_bytes(), stride}, words_.data());
  for (size_t channel = 0; channel < format.channels; ++channel) {
    slice_channel(channel, &words_[channel * stride]);
  }
  return plan_sliced_channels();
}

double FrameEncoder::plan(const BlockSamples& block) {
  const auto [channels, step, size] = block;
  begin(size);
  words_.resize(size);
  uint32_t* __restrict const words = reinterpret_cast<uint32_t*>(words_.data());
  if (header_.channels == 2 && header_.bits <= 16) {
    for (size_t i = 0; i < size; ++i) {
      words[i] = (channels[0][i * step] & 0xFFFFU) | static_cast<uint32_t>(channels[1][i * step])
                                                         << 16;
    }
    return plan_packed_stereo(words);
  }
  for (size_t channel = 0; channel < header_.channels; ++channel) {
    for (size_t i = 0; step != 1 && i < size; ++i) words[i] = channels[channel][i * step];
    slice_channel(channel, step == 1 ? channels[channel] : words_.data());
  }
  return plan_sliced_channels();
}

void FrameEncoder::begin(size_t size) {
  header_.block_size = static_cast<uint32_t>(size);
  header_.stereo = Stereo::kLeftRight;
  slices_ = {size};
  rows_.resize(plane_count(header_.channels) * (history_ + slices_.padded_rows()));
}

/// Each word has a left sample in its low half, and a right one in its high half.
double FrameEncoder::plan_packed_stereo(const void* words) {
  constexpr std::array<kernels::Mix, kStereoPlanes> kMixes = {
      {{1, 0, 0}, {0, 1, 0}, {1, 1, 1}, {1, -1, 0}}};
  kernels::active().slices.transpose(words, slices_, history_, &rows_[history_]);
  const bool with_side = scratch_.effort.stereo != StereoSearch::kNone;
  for (size_t index = 0; index < (with_side ? kStereoPlanes : 2); ++index) {
    start(index, 0, kMixes[index]);
  }
  return finish_plan(with_side);
}

void FrameEncoder::slice_channel(size_t channel, const int32_t* samples) {
  kernels::active().slices.transpose(samples, slices_, history_, &rows_of(channel)[history_]);
  start(channel, channel);
}

double FrameEncoder::plan_sliced_channels() {
  const bool with_side = has_side();
  if (with_side) {
    kernels::active().block.mid_side(rows_of(kLeft)[0].data(), rows_of(kRight)[0].data(),
                                     rows_of(kLeft).size() * kernels::kLaneCount,
                                     rows_of(kMid)[0].data(), rows_of(kSide)[0].data());
    start(kMid, kMid);
    start(kSide, kSide);
  }
  return finish_plan(with_side);
}

/// Whether mid and side are to be tried. Rows cannot hold a side that really needs its 33rd bit.
bool FrameEncoder::has_side() {
  if (header_.channels != 2 || scratch_.effort.stereo == StereoSearch::kNone) return false;
  const auto fits = [](int64_t a, int64_t b) { return std::abs(a - b) <= INT32_MAX; };
  const auto all_fit = [&](const kernels::Row& a, const kernels::Row& b) {
    return std::ranges::equal(a, b, fits);
  };
  return header_.bits < 32 || std::ranges::equal(rows_of(kLeft), rows_of(kRight), all_fit);
}

/// Starts the subframe `index`, whose samples are in the rows of `rows_index`.
void FrameEncoder::start(size_t index, size_t rows_index, kernels::Mix mix) {
  const std::span<kernels::Row> rows = rows_of(rows_index);
  const int bits = header_.bits + (header_.channels == 2 && index == kSide ? 1 : 0);
  subframes_[index].start({slices_, &rows[history_], mix, bits}, rows);
}

/// Takes the subframes that were started through their other stages.
double FrameEncoder::finish_plan(bool with_side) {
  if (with_side) choose_stereo();
  const bool is_planned = with_side && scratch_.effort.stereo == StereoSearch::kTryAll;
  double bits = 0;
  for (size_t channel = 0; channel < header_.channels; ++channel) {
    SubframeEncoder& subframe = subframes_[stored(channel)];
    if (!with_side) subframe.fit(scratch_);
    if (!is_planned) subframe.plan(scratch_);
    subframe.polish(scratch_);
    bits += subframe.cost();
  }
  if (scratch_.effort.limits_min_bitrate && is_constant()) {
    SubframeEncoder& first = subframes_[stored(0)];
    bits -= first.cost();
    first.spell_out(scratch_);
    bits += first.cost();
  }
  return bits;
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

std::span<kernels::Row> FrameEncoder::rows_of(size_t index) {
  const size_t count = history_ + slices_.padded_rows();
  return {&rows_[index * count], count};
}

FrameHeader FrameEncoder::write(codes::BitWriter& out, bool variable_blocks, uint64_t number) {
  const size_t start = out.bytes().size();
  FrameHeader header = header_;
  header.variable_blocks = variable_blocks;
  header.number = number;
  write_frame_header(out, header);
  header.size = static_cast<uint8_t>(out.bytes().size() - start);
  for (size_t channel = 0; channel < header.channels; ++channel) {
    subframes_[stored(channel)].write(scratch_, out);
  }
  out.align();
  out.write(kernels::active().checksum.crc16(0, out.bytes().subspan(start)), 16);
  return header;
}

}  // namespace mochi::flac
