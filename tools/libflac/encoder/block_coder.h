// From a caller's samples to frames.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "audio/md5.h"
#include "base/pipeline.h"
#include "flac/decode/decode_batch.h"
#include "flac/encode/frame_encoder.h"
#include "libflac/encoder/options.h"

namespace mochi::libflac {

/// The first sample that verifying found to be wrong.
struct Mismatch {
  uint64_t absolute_sample = 0;
  uint32_t frame_number = 0;
  uint32_t channel = 0;
  uint32_t sample = 0;
  int32_t expected = 0;
  int32_t got = 0;
};

/// Gathers samples into blocks, and encodes, verifies and hashes those. As in libFLAC, a block is
/// encoded when the first sample of the next arrives, so that the last one is known as such.
class BlockCoder {
 public:
  /// Takes each frame in order, on the caller's thread.
  using FrameTaker = std::function<void(ByteView frame, uint32_t samples, bool is_last)>;

  /// `mismatch` is filled in before the fault that tells of it is thrown.
  BlockCoder(const EncoderOptions& options, Mismatch& mismatch, FrameTaker take_frame);

  void add_planes(const int32_t* const* planes, size_t samples);
  void add_interleaved(const int32_t* interleaved, size_t samples);
  /// Encodes what is left. Returns the MD5, or zeros if none was wanted.
  Md5Digest finish();

 private:
  /// Some blocks to encode. Its encoder then goes on to a later job, with its memory.
  struct Job {
    const BlockCoder* coder;
    std::unique_ptr<flac::FrameEncoder> encoder;
    uint64_t first_sample;
    Pcm pcm;
    bool is_last;

    Bytes bytes{};
    std::vector<flac::FrameSpan> frames{};
    Buffer<uint8_t> decoded{};

    void run();
  };

  template <class Pack>
  void add(size_t samples, Pack pack);
  void require_within_depth(const int32_t* samples, size_t count) const;
  void submit(size_t samples, bool is_last);
  void deliver(Job job);
  void require_same_audio(const Job& job);

  const AudioFormat format_;
  const flac::Effort effort_;
  const uint32_t block_size_;
  const size_t job_samples_;
  const bool verifies_;
  Mismatch& mismatch_;
  FrameTaker take_frame_;

  Buffer<int32_t> planes_;
  Buffer<uint8_t> gathered_;  // As Pcm has it, with room for a job's samples and one more.
  size_t gathered_samples_ = 0;
  uint64_t submitted_samples_ = 0;
  std::vector<std::unique_ptr<flac::FrameEncoder>> idle_encoders_;

  Pool pool_;
  Md5Group md5_group_{pool_};
  std::optional<Md5> md5_;
  Pipeline<Job> pipeline_{pool_};
};

}  // namespace mochi::libflac
