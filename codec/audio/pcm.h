#pragma once

#include <memory>
#include <utility>

#include "base/buffer.h"
#include "base/bytes.h"

namespace mochi {

/// Whole frames of audio, laid out as AudioFormat describes. That is what FLAC's MD5 covers and
/// what most WAV files hold, so the stages share one immutable copy. A kernel may read up to
/// Buffer::kSlack bytes past its end.
class Pcm {
 public:
  Pcm() = default;
  explicit Pcm(Buffer<uint8_t> bytes)
      : owner_(std::make_shared<const Buffer<uint8_t>>(std::move(bytes))), bytes_(*owner_) {}
  static Pcm copy_of(ByteView bytes) { return Pcm(Buffer<uint8_t>(bytes)); }

  ByteView bytes() const { return bytes_; }
  size_t size() const { return bytes_.size(); }
  bool empty() const { return bytes_.empty(); }

  /// Splits off the first `size` bytes, or all if there are fewer.
  Pcm take(size_t size) {
    Pcm front = *this;
    front.bytes_ = bytes_.first(std::min(size, bytes_.size()));
    bytes_ = bytes_.subspan(front.size());
    return front;
  }

 private:
  std::shared_ptr<const Buffer<uint8_t>> owner_;
  ByteView bytes_;
};

/// Regroups pieces of any size into batches of one size, copying only where they do not line up.
class Batcher {
 public:
  explicit Batcher(size_t batch_bytes) : batch_bytes_(batch_bytes) {}

  /// Calls `emit(Pcm)` for each batch that `pcm` completes.
  template <class Emit>
  void add(Pcm pcm, Emit emit) {
    while (!pcm.empty()) {
      if (first_.empty() && joined_.empty()) {
        first_ = pcm.take(batch_bytes_);
      } else {
        joined_.append(std::exchange(first_, {}).bytes());
        joined_.append(pcm.take(batch_bytes_ - joined_.size()).bytes());
      }
      if (first_.size() + joined_.size() == batch_bytes_) emit(take_rest());
    }
  }

  /// The last, short batch; it may be empty.
  Pcm take_rest() {
    return joined_.empty() ? std::exchange(first_, {}) : Pcm(Buffer<uint8_t>(std::move(joined_)));
  }

 private:
  size_t batch_bytes_;
  Pcm first_;               // The batch so far, while it is one piece.
  Buffer<uint8_t> joined_;  // The batch so far, once it is several.
};

}  // namespace mochi
