#pragma once

#include <functional>
#include <utility>

#include "audio/md5.h"
#include "base/pool.h"
#include "flac/decode/frame_samples.h"

namespace mochi::libflac {

/// The MD5 of the frames that the client was given. They are gathered, so that the next batch of
/// frames can hash them in passing while it is decoded.
class AudioMd5 {
 public:
  void add(const flac::FrameHeader& header, flac::Planes planes) {
    // More than a batch holds, so that this is only reached where frames come one by one.
    constexpr size_t kMostGathered = size_t{512} << 10;
    if (gathered_.size() >= kMostGathered) md5_.add(take_gathered());
    const size_t at = gathered_.size();
    gathered_.reserve(last_size_);
    gathered_.resize(at + header.block_size * header.format().frame_bytes());
    flac::write_pcm(header, planes, &gathered_[at]);
  }

  void hash_during(const std::function<void()>& work) { md5_.add_during(take_gathered(), work); }

  Md5Digest finish() {
    md5_.add(take_gathered());
    return md5_.finish();
  }

 private:
  Pcm take_gathered() {
    last_size_ = gathered_.size();
    return Pcm(Buffer<uint8_t>(std::move(gathered_)));
  }

  Pool pool_{1};  // It starts no thread.
  Md5Group group_{pool_};
  Md5 md5_{group_};
  Buffer<uint8_t> gathered_;
  size_t last_size_ = 0;
};

}  // namespace mochi::libflac
