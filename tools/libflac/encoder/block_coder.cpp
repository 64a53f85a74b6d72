#include "libflac/encoder/block_coder.h"

#include <algorithm>
#include <utility>

#include "base/float_environment.h"
#include "kernels/kernels.h"
#include "libflac/encoder/fault.h"

namespace mochi::libflac {
namespace {

/// Handing a job to another thread takes about as long as encoding 4096 samples does.
constexpr uint32_t kLeastSamplesForThread = 32'768;

}  // namespace

BlockCoder::BlockCoder(const EncoderOptions& options, Mismatch& mismatch, FrameTaker take_frame)
    : format_(options.format()),
      effort_(options.effort()),
      block_size_(options.blocksize),
      job_samples_(block_size_ * (options.num_threads > 1
                                      ? std::max(kLeastSamplesForThread / block_size_, 1u)
                                      : 1)),
      verifies_(options.verify != 0),
      mismatch_(mismatch),
      take_frame_(std::move(take_frame)),
      gathered_((job_samples_ + 1) * format_.frame_bytes()),
      pool_(options.num_threads) {
  if (options.do_md5) md5_.emplace(md5_group_);
}

/// `pack(first, count, to)` writes some of the caller's samples as Pcm has them.
template <class Pack>
void BlockCoder::add(size_t samples, Pack pack) {
  for (size_t done = 0; done < samples;) {
    const size_t count = std::min(samples - done, job_samples_ + 1 - gathered_samples_);
    pack(done, count, &gathered_[gathered_samples_ * format_.frame_bytes()]);
    done += count;
    gathered_samples_ += count;
    if (gathered_samples_ > job_samples_) submit(job_samples_, false);
  }
}

void BlockCoder::add_planes(const int32_t* const* planes, size_t samples) {
  add(samples, [&](size_t first, size_t count, uint8_t* to) {
    planes_.resize(count * format_.channels);
    for (size_t channel = 0; channel < format_.channels; ++channel) {
      std::copy_n(planes[channel] + first, count, &planes_[channel * count]);
    }
    require_within_depth(planes_.data(), planes_.size());
    kernels::active().pcm.interleave(planes_.data(),
                                     {count, format_.channels, format_.sample_bytes(), count}, to);
  });
}

void BlockCoder::add_interleaved(const int32_t* interleaved, size_t samples) {
  add(samples, [&](size_t first, size_t count, uint8_t* to) {
    const int32_t* const from = interleaved + first * format_.channels;
    require_within_depth(from, count * format_.channels);
    kernels::active().pcm.interleave(from, {count * format_.channels, 1, format_.sample_bytes(), 0},
                                     to);
  });
}

void BlockCoder::require_within_depth(const int32_t* samples, size_t count) const {
  // The kernel reads whole vectors, and the caller's memory ends with its last sample.
  constexpr size_t kWidestVector = 16;
  const size_t whole = count / kWidestVector * kWidestVector;
  int32_t magnitudes = 0;
  if (whole > 0) {
    const kernels::Extent extent = kernels::active().block.extent({samples, whole});
    magnitudes = std::max(~extent.lowest, extent.highest);
  }
  for (size_t i = whole; i < count; ++i) magnitudes |= std::max(~samples[i], samples[i]);
  if (magnitudes >> (format_.bits - 1) != 0) throw EncoderFault{FLAC__STREAM_ENCODER_CLIENT_ERROR};
}

Md5Digest BlockCoder::finish() {
  if (gathered_samples_ > 0) submit(gathered_samples_, true);
  while (!pipeline_.empty()) deliver(pipeline_.pop());
  return md5_ ? md5_->finish() : Md5Digest{};
}

void BlockCoder::submit(size_t samples, bool is_last) {
  const size_t size = samples * format_.frame_bytes();
  Buffer<uint8_t> next(gathered_.size());
  gathered_samples_ -= samples;
  std::copy_n(&gathered_[size], gathered_samples_ * format_.frame_bytes(), next.data());
  const Pcm pcm = Pcm(std::exchange(gathered_, std::move(next))).take(size);

  if (idle_encoders_.empty()) {
    idle_encoders_.push_back(std::make_unique<flac::FrameEncoder>(format_, effort_));
  }
  Job job = {this, std::move(idle_encoders_.back()), submitted_samples_, pcm, is_last};
  idle_encoders_.pop_back();
  submitted_samples_ += samples;

  if (pool_.threads() > 1) {
    if (md5_) md5_->add(pcm);
    pipeline_.push(std::move(job));
    while (pipeline_.full()) deliver(pipeline_.pop());
    return;
  }
  if (md5_) {
    md5_->add_during(pcm, [&job] { job.run(); });
  } else {
    job.run();
  }
  deliver(std::move(job));
}

void BlockCoder::Job::run() {
  const DefaultFloatEnvironment environment;
  const size_t block_bytes = coder->block_size_ * coder->format_.frame_bytes();
  codes::BitWriter out;
  for (Pcm rest = pcm; !rest.empty();) {
    encoder->plan(rest.take(block_bytes).bytes());
    const auto offset = static_cast<uint32_t>(out.bytes().size());
    const flac::FrameHeader header =
        encoder->write(out, false, first_sample / coder->block_size_ + frames.size());
    frames.push_back({header, offset, static_cast<uint32_t>(out.bytes().size()) - offset});
  }
  bytes = out.take();
  if (!coder->verifies_) return;
  flac::DecodeBatch again(bytes, frames);
  again.run();
  decoded = std::move(again.pcm());
}

void BlockCoder::deliver(Job job) {
  idle_encoders_.push_back(std::move(job.encoder));
  if (verifies_) require_same_audio(job);
  for (const flac::FrameSpan& frame : job.frames) {
    take_frame_(ByteView(job.bytes).subspan(frame.offset, frame.size), frame.header.block_size,
                job.is_last && &frame == &job.frames.back());
  }
}

void BlockCoder::require_same_audio(const Job& job) {
  const ByteView wanted = job.pcm.bytes();
  if (job.decoded.size() != wanted.size()) {
    throw EncoderFault{FLAC__STREAM_ENCODER_VERIFY_DECODER_ERROR};
  }
  if (std::equal(wanted.begin(), wanted.end(), job.decoded.begin())) return;
  const size_t width = format_.sample_bytes();
  const size_t index = (std::ranges::mismatch(wanted, job.decoded).in1 - wanted.begin()) / width;
  const auto sample_in = [&](const uint8_t* pcm) {
    return static_cast<int32_t>(codes::load_signed(pcm + index * width, width, ByteOrder::kLittle));
  };
  const uint64_t sample = job.first_sample + index / format_.channels;
  mismatch_ = {.absolute_sample = sample,
               .frame_number = static_cast<uint32_t>(sample / block_size_),
               .channel = static_cast<uint32_t>(index % format_.channels),
               .sample = static_cast<uint32_t>(sample % block_size_),
               .expected = sample_in(wanted.data()),
               .got = sample_in(job.decoded.data())};
  throw EncoderFault{FLAC__STREAM_ENCODER_VERIFY_MISMATCH_IN_AUDIO_DATA};
}

}  // namespace mochi::libflac
