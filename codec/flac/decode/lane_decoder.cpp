#include "flac/decode/lane_decoder.h"

#include <algorithm>

#include "kernels/kernels.h"

namespace mochi::flac {

using kernels::kLaneCount;

LaneDecoder::LaneDecoder(bool keeps_coding) : keeps_coding_(keeps_coding) { rows_.fill({}); }

/// Idle lanes cost as much as busy ones. All 16 take about as long as 2.5 lone frames with AVX2 or
/// AVX-512, and as 6 with 128-bit vectors. Without vectors the lanes gain nothing.
bool LaneDecoder::pays_for(size_t frames) {
  const kernels::Tier tier = kernels::active().tier;
  return tier != kernels::Tier::kScalar && frames >= (tier == kernels::Tier::kSimd128 ? 6u : 3u);
}

void LaneDecoder::decode(ByteView bytes, std::span<const FrameSpan> frames) {
  bytes_ = bytes;
  rice_.bytes = bytes.data();
  rice_.end = static_cast<uint32_t>(8 * bytes.size());
  frames_ = frames;
  longest_ = 0;
  for (size_t lane = 0; lane < frames.size(); ++lane) {
    const FrameHeader& header = frames[lane].header;
    lanes_[lane].declined = header.bits == 32 && header.stereo != Stereo::kLeftRight;
    lanes_[lane].position = 8 * (frames[lane].offset + header.size);
    lanes_[lane].block_size = header.block_size;
    longest_ = std::max(longest_, header.block_size);
  }
  // An odd number of cache lines keeps the planes from sharing cache sets.
  stride_ = ((longest_ + 15) / 16 | 1) * 16;
  const size_t channels = frames.front().header.channels;
  planes_.resize(channels * frames.size() * stride_);
  if (keeps_coding_) {
    coded_.resize(planes_.size());
    subframes_.resize(channels * frames.size());
  }
  for (size_t channel = 0; channel < channels; ++channel) decode_channel(channel);
}

void LaneDecoder::decode_channel(size_t channel) {
  predictors_ = {};
  bool narrow = true;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    rest(lane);
    if (lane < frames_.size() && !lanes_[lane].declined) read_head(lane, channel);
    if (boundaries_[lane] == kIdle) continue;
    const SubframeHead& head = lanes_[lane].head;
    narrow = narrow && head.bits + head.predictor.shift <= 32;
    predictors_.order = std::max(predictors_.order, head.predictor.order);
    predictors_.shift[lane] = head.predictor.shift;
    for (int j = 0; j < head.predictor.order; ++j) {
      predictors_.coefficients[j][lane] = head.predictor.coefficients[j];
      tile()[j][lane] = static_cast<int32_t>(head.warm_up[j]);
    }
  }
  if (*std::min_element(boundaries_.begin(), boundaries_.end()) != kIdle) {
    for (size_t lane = 0; lane < frames_.size(); ++lane) catch_up(lane, predictors_.order);
    run_lanes(channel, predictors_.order, narrow);
  }
  for (size_t lane = 0; lane < frames_.size(); ++lane) {
    if (!lanes_[lane].declined) finish_subframe(lane, channel);
  }
}

void LaneDecoder::read_head(size_t lane, size_t channel) {
  Lane& state = lanes_[lane];
  FrameBits in(bytes_, state.position);
  state.head = read_subframe_head(in, frames_[lane].header.bits_of(channel), state.block_size);
  if (state.head.has_residual()) {
    state.layout = read_residual_layout(in, state.block_size, state.head.predictor.order);
  }
  state.position = static_cast<uint32_t>(in.position());
  state.declined = !in.ok();
  state.parameters.clear();
  if (state.declined || !state.head.has_residual()) return;
  rice_.position[lane] = state.position;
  boundaries_[lane] = 0;
  cross_boundary(lane);
}

/// Decodes a lane alone up to the row at which the longest warm-up ends.
void LaneDecoder::catch_up(size_t lane, uint32_t first_row) {
  const Predictor& predictor = lanes_[lane].head.predictor;
  for (uint32_t row = predictor.order; row < first_row; ++row) {
    if (row == boundaries_[lane]) cross_boundary(lane);
    if (boundaries_[lane] == kIdle) return;
    kernels::read_rice_lane(rice_, lane, {tile() + row, 1});
    early_residuals_[row][lane] = tile()[row][lane];
    int64_t sum = 0;
    for (int j = 0; j < predictor.order; ++j) {
      sum += int64_t{predictor.coefficients[j]} * tile()[row - 1 - j][lane];
    }
    tile()[row][lane] = static_cast<int32_t>(tile()[row][lane] + (sum >> predictor.shift));
  }
}

void LaneDecoder::run_lanes(size_t channel, uint32_t first_row, bool narrow) {
  const kernels::LaneKernels& kernels = kernels::active().lanes;
  uint32_t boundary = first_row;
  const auto cross_boundaries = [&] {
    uint32_t next = kIdle;
    for (size_t lane = 0; lane < frames_.size(); ++lane) {
      if (boundaries_[lane] == boundary) cross_boundary(lane);
      next = std::min(next, boundaries_[lane]);
    }
    boundary = next;
  };

  cross_boundaries();
  for (uint32_t start = 0; start < longest_; start += kTileRows) {
    const uint32_t begin = std::max(start, first_row);
    const auto end = std::min<uint32_t>(start + kTileRows, longest_);
    for (uint32_t row = begin; row < end;) {
      const uint32_t stop = std::min(boundary, end);
      kernels.read_rice(rice_, {tile() + (row - start), stop - row});
      row = stop;
      if (row == boundary) cross_boundaries();
    }
    const std::span<const kernels::Row> whole_squares(tile(), (end - start + 15) / 16 * 16);
    if (keeps_coding_) {
      kernels.scatter(whole_squares, frames_.size(), &coded_[plane_offset(0, channel) + start],
                      stride_);
    }
    const std::span<kernels::Row> rows(tile() + (begin - start), end - begin);
    (narrow ? kernels.narrow_restore : kernels.wide_restore)(predictors_, rows);
    kernels.scatter(whole_squares, frames_.size(), plane(0, channel) + start, stride_);
    std::copy(rows_.end() - first_row, rows_.end(), tile() - first_row);
  }
}

/// Starts a lane's next partition, or ends its subframe.
void LaneDecoder::cross_boundary(size_t lane) {
  Lane& state = lanes_[lane];
  const uint32_t position = rice_.position[lane];
  if (boundaries_[lane] == state.block_size) {
    state.position = position;
    return rest(lane);
  }
  const uint64_t window = codes::load_unsigned(rice_.bytes + position / 8, 8, ByteOrder::kBig);
  const uint64_t parameter = window << position % 8 >> (64 - state.layout.parameter_bits);
  if (parameter == state.layout.escape()) {  // The padding reads as this too.
    state.declined = true;
    return rest(lane);
  }
  if (keeps_coding_) state.parameters.push_back(static_cast<uint8_t>(parameter));
  rice_.parameter[lane] = static_cast<uint32_t>(parameter);
  rice_.position[lane] = std::min(position + state.layout.parameter_bits, rice_.end);
  boundaries_[lane] += state.block_size >> state.layout.partition_order;
}

void LaneDecoder::rest(size_t lane) {
  boundaries_[lane] = kIdle;
  rice_.position[lane] = rice_.end;
  rice_.parameter[lane] = 0;
}

void LaneDecoder::finish_subframe(size_t lane, size_t channel) {
  Lane& state = lanes_[lane];
  const SubframeHead& head = state.head;
  const std::span<int32_t> samples(plane(lane, channel), state.block_size);
  if (head.type == SubframeType::kConstant) {
    std::fill(samples.begin(), samples.end(), static_cast<int32_t>(head.warm_up[0]));
  } else if (head.type == SubframeType::kVerbatim) {
    state.declined = head.bits * samples.size() > rice_.end - state.position;
    if (state.declined) return;
    codes::BitReader in(bytes_);
    in.skip(state.position);
    for (int32_t& sample : samples) sample = static_cast<int32_t>(in.read_signed(head.bits));
    state.position = static_cast<uint32_t>(in.bits_read());
  }
  if (keeps_coding_) keep_coding(lane, channel);
  if (const int wasted = head.wasted_bits; wasted > 0) {
    for (int32_t& sample : samples) sample <<= wasted;
  }
}

void LaneDecoder::keep_coding(size_t lane, size_t channel) {
  Lane& state = lanes_[lane];
  Subframe& kept = subframes_[channel * frames_.size() + lane];
  kept.head = state.head;
  kept.residual.layout = state.layout;
  kept.residual.parameters.swap(state.parameters);
  int32_t* const coded = &coded_[plane_offset(lane, channel)];
  if (state.head.type == SubframeType::kVerbatim) {
    std::copy_n(plane(lane, channel), state.block_size, coded);
  } else if (state.head.has_residual()) {
    const uint32_t early_rows = std::min<uint32_t>(predictors_.order, state.block_size);
    for (uint32_t row = state.head.predictor.order; row < early_rows; ++row) {
      coded[row] = early_residuals_[row][lane];
    }
  }
}

std::optional<Planes> LaneDecoder::finish(size_t lane) {
  const auto& [header, offset, size] = frames_[lane];
  const Planes planes = {plane(lane, 0), frames_.size() * stride_};
  const bool ends_at_crc = (lanes_[lane].position + 7) / 8 + 2 == offset + size;
  if (lanes_[lane].declined || !ends_at_crc || !undo_stereo_within_depth(header, planes)) {
    return std::nullopt;
  }
  return planes;
}

bool LaneDecoder::has_padding_set(size_t lane) const {
  const uint32_t end = lanes_[lane].position;
  return end % 8 != 0 && (bytes_[end / 8] & 0xFF >> end % 8) != 0;
}

}  // namespace mochi::flac
