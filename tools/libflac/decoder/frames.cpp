// Frames, and what libFLAC does about those that are damaged or missing.
#include <algorithm>
#include <utility>

#include "kernels/kernels.h"
#include "libflac/decoder/decoding.h"

namespace mochi::libflac {
namespace {

using flac::FrameFault;

constexpr size_t kSyncCodeBytes = 2;

FLAC__StreamDecoderErrorStatus status_of(const flac::Frame& frame) {
  if (frame.has_padding_set) return FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC;
  switch (frame.fault) {
    case FrameFault::kNoSyncCode:
    case FrameFault::kMalformedHeader: return FLAC__STREAM_DECODER_ERROR_STATUS_BAD_HEADER;
    case FrameFault::kReservedHeader:
    case FrameFault::kReservedSubframe:
    case FrameFault::kReservedResidual: return FLAC__STREAM_DECODER_ERROR_STATUS_UNPARSEABLE_STREAM;
    case FrameFault::kWrongCrc: return FLAC__STREAM_DECODER_ERROR_STATUS_FRAME_CRC_MISMATCH;
    case FrameFault::kSampleTooLarge:
      return is_version_14() ? FLAC__STREAM_DECODER_ERROR_STATUS_OUT_OF_BOUNDS
                             : FLAC__STREAM_DECODER_ERROR_STATUS_FRAME_CRC_MISMATCH;
    default: return FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC;
  }
}

/// The subframes of a frame do not describe a part of it.
void describe_as_verbatim(FLAC__Frame& frame, flac::Planes planes) {
  for (uint32_t channel = 0; channel < frame.header.channels; ++channel) {
    frame.subframes[channel].type = FLAC__SUBFRAME_TYPE_VERBATIM;
    frame.subframes[channel].data.verbatim = {{planes[channel]},
                                              FLAC__VERBATIM_SUBFRAME_DATA_TYPE_INT32};
  }
}

uint64_t end_of(const FLAC__FrameHeader& header) {
  return header.number.sample_number + header.blocksize;
}

}  // namespace

void Decoding::find_sync() {
  for (bool is_in_junk = false; !input_.at_end();) {
    const bool may_be_sync = input_.buffered()[0] == 0xFF;
    if (may_be_sync && input_.peek(kSyncCodeBytes).size() < kSyncCodeBytes) break;
    const ByteView bytes = input_.buffered();
    const size_t at = kernels::active().checksum.find_sync(bytes);
    if (at == 0) {
      is_at_sync_code_ = true;
      state = FLAC__STREAM_DECODER_READ_FRAME;
      return;
    }
    // The last byte may be half a sync code.
    input_.skip(is_in_junk ? std::clamp<size_t>(bytes.size() - 1, 1, at) : 1);
    if (!std::exchange(is_in_junk, true)) report(FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC);
  }
  run_dry();
}

Decoding::Outcome Decoding::read_frame(bool is_skipped) {
  flac::Frame frame = frames_.next(input_, client_, format(), md5_ ? &*md5_ : nullptr);
  is_at_sync_code_ = false;
  if (frame.is_sound() && frame.header.rate == 0 && !stream_.info) {
    frame = {
        .fault = FrameFault::kReservedHeader, .header = frame.header, .size = frame.header.size};
  }
  if (!frame.is_sound() || frame.has_padding_set) return pass_fault(frame);

  input_.skip(frame.size);
  FrameView& view = frames_.view();
  view.frame.header.number.sample_number = first_sample_of(frame.header);
  if (!is_skipped && !fill_gap(view)) return Outcome::kFailure;
  has_reported_ = false;
  if (!stream_.info && frame.header.number == 0) stream_.fixed_block_size = frame.header.block_size;
  latest_header = view.frame.header;
  if (!is_skipped && !write(view.frame, view.planes)) return Outcome::kFailure;
  state = FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
  return Outcome::kFrame;
}

/// The search goes on after a faulty header. A faulty frame may hide the start of the next, so
/// there it goes on after the sync code.
Decoding::Outcome Decoding::pass_fault(const flac::Frame& frame) {
  const bool is_in_header = frame.fault == FrameFault::kMalformedHeader ||
                            frame.fault == FrameFault::kReservedHeader ||
                            input_.buffered().size() < frame.header.size;
  if (frame.fault == FrameFault::kCutShort) {
    const FLAC__StreamDecoderState ending = ogg_ ? ogg_->ending() : client_.ending();
    if (is_in_header || ending == FLAC__STREAM_DECODER_ABORTED) {
      run_dry();
      return Outcome::kFailure;
    }
    input_.skip(kSyncCodeBytes);
  } else if (frame.fault == FrameFault::kAllBitsWasted && !is_version_14()) {
    input_.skip(frame.size);  // libFLAC 1.4 stops here, with no error and no other state.
    return Outcome::kFailure;
  } else {
    // The byte that spoils a header may start the next sync code.
    const bool ends_in_ff = is_in_header && input_.buffered()[frame.size - 1] == 0xFF;
    input_.skip(is_in_header ? frame.size - (ends_in_ff ? 1 : 0) : kSyncCodeBytes);
    report(status_of(frame));
  }
  state = FLAC__STREAM_DECODER_SEARCH_FOR_FRAME_SYNC;
  return Outcome::kNoFrame;
}

/// Where STREAMINFO lets the block size vary, libFLAC takes any number for that of a sample.
uint64_t Decoding::first_sample_of(const flac::FrameHeader& header) const {
  const std::optional<flac::StreamInfo>& info = stream_.info;
  if (header.variable_blocks || (info && info->min_block_size != info->max_block_size)) {
    return header.number;
  }
  if (info) return header.number * info->min_block_size;
  return header.number *
         (stream_.fixed_block_size != 0 ? stream_.fixed_block_size : header.block_size);
}

/// Writes silence for the frames that are missing before `next`, in blocks like the last.
bool Decoding::fill_gap(const FrameView& next_frame) {
  const FLAC__FrameHeader& next = next_frame.frame.header;
  constexpr uint64_t kMostSeconds = 5;
  constexpr uint64_t kMostBlocks = 50;
  if (!last_written_ || is_seeking_ || end_of(*last_written_) >= next.number.sample_number) {
    return true;
  }
  if (is_version_14() && !has_reported_) report(FLAC__STREAM_DECODER_ERROR_STATUS_MISSING_FRAME);
  FLAC__Frame silence{};  // Its subframes are constants of 0.
  FLAC__FrameHeader& header = silence.header = *last_written_;
  if (header.sample_rate != next.sample_rate || header.channels != next.channels ||
      header.bits_per_sample != next.bits_per_sample || header.blocksize < flac::kMinBlockSize) {
    return true;
  }
  Buffer<int32_t> zeros(header.blocksize);
  std::ranges::fill(zeros, 0);
  uint64_t left = std::min({next.number.sample_number - end_of(header),
                            kMostSeconds * header.sample_rate, kMostBlocks * header.blocksize});
  // libFLAC 1.4 makes the silence in the memory that holds the next frame, which is lost by that.
  for (uint32_t channel = 0; channel < next.channels && !is_version_14(); ++channel) {
    std::fill_n(next_frame.planes[channel],
                std::min<uint64_t>({left, header.blocksize, next.blocksize}), 0);
  }
  for (; left > 0; left -= header.blocksize) {
    header.number.sample_number = end_of(header);
    header.blocksize = static_cast<uint32_t>(std::min<uint64_t>(header.blocksize, left));
    latest_header.blocksize = header.blocksize;
    if (!write(silence, {zeros.data(), 0})) return false;
  }
  return true;
}

/// In a seek it writes only the frame with the sought sample, and that from the sample on.
bool Decoding::write(FLAC__Frame& frame, flac::Planes planes) {
  FLAC__FrameHeader& header = frame.header;
  last_written_ = header;
  if (!stream_.info) md5_.reset();
  if (sought_sample_) {
    if (*sought_sample_ < header.number.sample_number || *sought_sample_ >= end_of(header)) {
      return true;
    }
    const auto skipped = static_cast<uint32_t>(*sought_sample_ - header.number.sample_number);
    planes.samples += skipped;
    header.blocksize -= skipped;
    header.number.sample_number += skipped;
    last_written_ = header;
    sought_sample_.reset();
    if (skipped > 0 && is_version_14()) describe_as_verbatim(frame, planes);
  }
  if (md5_) {
    md5_->add({.block_size = header.blocksize,
               .channels = static_cast<uint8_t>(header.channels),
               .bits = static_cast<uint8_t>(header.bits_per_sample)},
              planes);
  }
  for (size_t channel = 0; channel < header.channels; ++channel) {
    channels_[channel] = planes[channel];
  }
  if (callbacks_.write(handle_, &frame, channels_.data(), callbacks_.data) ==
      FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE) {
    return true;
  }
  state = FLAC__STREAM_DECODER_ABORTED;
  return false;
}

}  // namespace mochi::libflac
