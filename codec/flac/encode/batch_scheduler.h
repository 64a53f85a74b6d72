#pragma once

#include <functional>
#include <optional>

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/pipeline.h"
#include "flac/encode/encode_batch.h"

namespace mochi::flac {

/// Cuts audio into batches, has them encoded and the audio hashed, and passes the batches on in
/// order. Where they are cut does not depend on the number of threads, so the bytes do not either.
class BatchScheduler {
 public:
  using Consumer = std::function<void(const EncodeBatch&)>;

  /// `format` must outlive it. `frames` is the length, where that is certain.
  BatchScheduler(const AudioFormat& format, std::optional<uint64_t> frames,
                 const Settings& settings, bool takes_md5, StreamContext& context,
                 Consumer consume);

  /// Final once a batch has been queued.
  uint32_t block_size() const { return settings_.block_size; }
  /// Whole batches, which `add` takes without a copy.
  size_t preferred_frames() const;
  /// With live input, every batch that `pcm` completes is consumed before this returns.
  void add(const Pcm& pcm);
  /// Encodes the rest. Returns the MD5, or zeros if none is taken.
  Md5Digest finish();

 private:
  void queue(Pcm pcm);
  void queue_rest();
  void drain();

  const AudioFormat& format_;
  const std::optional<uint64_t> frames_;
  Settings settings_;
  const bool is_live_;
  const size_t batch_frames_;
  const Consumer consume_;
  std::optional<Md5> md5_;
  Batcher batcher_;
  uint64_t frames_added_ = 0;
  uint64_t next_sample_ = 0;
  Pipeline<EncodeBatch> pipeline_;
};

}  // namespace mochi::flac
