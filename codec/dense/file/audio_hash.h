#pragma once

#include <xxhash.h>

#include <cstdint>
#include <memory>
#include <new>

#include "base/bytes.h"

namespace mochi::dense {

/// XXH3 of all the Pcm. Records have checksums of their own; this one also covers the coding.
class AudioHash {
 public:
  AudioHash() {
    if (!state_) throw std::bad_alloc();
    XXH3_64bits_reset(state_.get());
  }

  void add(ByteView pcm) { XXH3_64bits_update(state_.get(), pcm.data(), pcm.size()); }
  uint64_t value() const { return XXH3_64bits_digest(state_.get()); }

 private:
  std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state_{XXH3_createState(),
                                                                  XXH3_freeState};
};

}  // namespace mochi::dense
