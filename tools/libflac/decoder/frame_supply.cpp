#include "libflac/decoder/frame_supply.h"

#include <algorithm>
#include <utility>

#include "flac/decode/plain_run.h"

namespace mochi::libflac {

using kernels::kLaneCount;

flac::Frame FrameSupply::next(Input& input, ClientSource& client, const AudioFormat& stream,
                              AudioMd5* md5) {
  // A batch of which one frame is used must cost less than the frames before it have saved, against
  // libFLAC. The first also has to touch a megabyte of fresh memory.
  const size_t enough = lanes_ ? kLaneCount : 4 * kLaneCount;
  if (next_lane_ == batch_.size() && streak_ >= enough) decode_batch(input, client, stream, md5);
  std::optional<flac::Frame> frame = take_from_batch(input);
  if (!frame) frame = decode_alone(input, stream);
  ++streak_;
  last_frame_bytes_ = frame->size;
  return std::move(*frame);
}

void FrameSupply::restart() {
  batch_.clear();
  next_lane_ = streak_ = 0;
}

void FrameSupply::decode_batch(Input& input, ClientSource& client, const AudioFormat& stream,
                               AudioMd5* md5) {
  constexpr size_t kMostSamples = size_t{512} << 10;  // Of all channels. It bounds memory.
  batch_.clear();
  next_lane_ = 0;
  const uint64_t reach = input.buffered().size() + client.bytes_at_hand();
  std::optional<flac::FrameHeader> header = flac::read_frame_header(input.buffered(), stream);
  const AudioFormat format = header ? header->format() : AudioFormat();
  size_t size = 0;
  size_t samples = 0;
  const bool is_worth_a_look = format.bits < 32 && reach > 4 * last_frame_bytes_;
  while (is_worth_a_look && header && header->has_format(format) && batch_.size() < kLaneCount) {
    samples += header->block_size * header->channels;
    // In Ogg the client's bytes are more than the frames', so leave a margin for the pages.
    const uint64_t wanted = size + header->plausible_frame_size();
    const ByteView bytes = reach > 2 * wanted ? input.peek(wanted) : input.buffered();
    const std::optional<flac::FrameEnd> end = flac::find_frame_end(bytes, size, *header, stream);
    if (!end || samples > kMostSamples) break;
    batch_.push_back(
        {*header, static_cast<uint32_t>(size), static_cast<uint32_t>(end->offset - size)});
    size = end->offset;
    header = end->next;
  }
  if (!flac::LaneDecoder::pays_for(batch_.size())) return restart();

  batch_offset_ = input.position();
  batch_bytes_.resize(size + kernels::kRicePadding);
  std::fill(std::copy_n(input.buffered().data(), size, batch_bytes_.data()), batch_bytes_.end(),
            0xFF);
  if (!lanes_) lanes_ = std::make_unique<flac::LaneDecoder>(/*keeps_coding=*/true);
  const auto decode = [&] { lanes_->decode({batch_bytes_.data(), size}, batch_); };
  md5 != nullptr ? md5->hash_during(decode) : decode();
}

/// Gives nothing if the lanes declined the frame, or it is not the one that they expected.
std::optional<flac::Frame> FrameSupply::take_from_batch(const Input& input) {
  if (next_lane_ == batch_.size()) return std::nullopt;
  const size_t lane = next_lane_++;
  const auto [header, offset, size] = batch_[lane];
  if (input.position() != batch_offset_ + offset) {
    restart();
    return std::nullopt;
  }
  const std::optional<flac::Planes> planes = lanes_->finish(lane);
  if (!planes || lanes_->has_padding_set(lane)) return std::nullopt;
  view_.set_header(header, *planes);
  for (size_t channel = 0; channel < header.channels; ++channel) {
    view_.set_subframe(channel, lanes_->subframe(lane, channel),
                       lanes_->coded_values(lane, channel));
  }
  return flac::Frame{.header = header, .offset = input.position(), .size = size};
}

flac::Frame FrameSupply::decode_alone(Input& input, const AudioFormat& stream) {
  subframes_.clear();  // So that the next frame gets their memory, which is in the cache.
  flac::Frame frame = flac::FramePeeker().peek(input, stream);
  frame.fault = samples_.decode(frame);
  if (!frame.is_sound()) return frame;
  subframes_ = std::exchange(frame.subframes, {});
  view_.set_header(frame.header, samples_.planes());
  for (size_t channel = 0; channel < subframes_.size(); ++channel) {
    view_.set_subframe(channel, subframes_[channel]);
  }
  return frame;
}

}  // namespace mochi::libflac
