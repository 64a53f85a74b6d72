#pragma once

#include <optional>

#include "base/input.h"
#include "base/pipeline.h"
#include "flac/decode/decode_batch.h"
#include "flac/decode/timeline.h"

namespace mochi::flac {

/// Splits plain runs of frames off the input unread, and decodes them in parallel. If a frame
/// proves not to be what it seemed, it and all after it go back into the input.
class BatchQueue {
 public:
  /// `timeline` follows the audio that is given out.
  BatchQueue(Input& input, const AudioFormat& format, const Timeline& timeline, Pool& pool)
      : input_(input), format_(format), timeline_(timeline), taken_(timeline), pipeline_(pool) {}

  bool empty() const { return pipeline_.empty(); }
  /// The sample after the last that was taken from the input.
  uint64_t end() const { return (empty() ? timeline_ : taken_).position(); }

  /// Takes batches up to the sample `horizon`, each of at least `least_samples` if it is not full.
  void fill(uint64_t horizon, uint64_t least_samples);
  /// The oldest batch, which may have decoded no frame. The caller advances the timeline.
  DecodeBatch pop();
  /// Puts all that was taken back into the input.
  void give_back(ByteView first = {});

 private:
  Input& input_;
  const AudioFormat format_;
  const Timeline& timeline_;
  Timeline taken_;
  std::optional<uint64_t> doubtful_frame_;  // The offset of the last that failed.
  Pipeline<DecodeBatch> pipeline_;
};

}  // namespace mochi::flac
