#pragma once

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/pool.h"

namespace mochi {

/// The threads and the StreamContext for one stream on its own.
struct Session {
  static constexpr unsigned kMaxThreads = 1024;

  explicit Session(unsigned threads) : pool(std::min(threads, kMaxThreads)) {
    context.joins_streams = true;
  }

  Pool pool;
  Md5Group md5{pool};
  StreamContext context{pool, md5};
};

}  // namespace mochi
