#pragma once

#include <algorithm>
#include <cstdint>

namespace mochi {

/// Decides how far a reader decodes ahead: by as many frames as were read since the last seek. So
/// an excerpt costs little extra, and steady reading soon has full batches on every thread. All
/// positions count frames.
class ReadAhead {
 public:
  /// A live input is never read ahead, as that would wait for audio yet to be recorded.
  explicit ReadAhead(bool is_live) : is_live_(is_live) {}

  void restart_at(uint64_t frame) {
    start_ = request_end_ = std::min(frame, kBeyondAnyStream);
    lead_ = 0;
  }

  /// Notes a request, and returns the frame up to which to decode.
  uint64_t horizon(uint64_t position, uint64_t wanted_frames) {
    position = std::clamp(position, start_, kBeyondAnyStream);
    const uint64_t end = position + std::clamp<uint64_t>(wanted_frames, 1, kBeyondAnyStream);
    if (position >= request_end_ && !is_live_) {  // Otherwise it is the rest of the last request.
      lead_ = position - start_;
      request_end_ = end;
    }
    return std::max(end, position + lead_);
  }

  /// A batch that starts before the horizon may be this long, even if it then ends beyond.
  uint64_t lead() const { return lead_; }

 private:
  static constexpr uint64_t kBeyondAnyStream = uint64_t{1} << 62;

  bool is_live_;
  uint64_t start_ = 0;
  uint64_t request_end_ = 0;
  uint64_t lead_ = 0;
};

}  // namespace mochi
