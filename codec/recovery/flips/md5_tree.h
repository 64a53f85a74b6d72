#pragma once

#include <array>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "audio/md5.h"

namespace mochi::recovery {

/// The MD5s of all messages that are alike but for a few stretches, in each of which they take one
/// of several versions. They are hashed in lockstep, and as one up to where they part.
class Md5Tree {
 public:
  /// Appends the bytes to every message.
  void add(ByteView bytes) {
    add(messages_, bytes, std::exchange(length_, length_ + bytes.size()));
  }
  /// Message m of n becomes the messages m + n * v, one for each version v. All have one size.
  void branch(size_t versions, const std::function<Pcm(size_t)>& version);
  std::vector<Md5Digest> finish();

 private:
  struct Message {
    kernels::Md5State state = kernels::kMd5Start;
    std::array<uint8_t, kernels::kMd5BlockBytes> partial_block{};
  };

  static void add(std::span<Message> messages, ByteView bytes, uint64_t length);

  std::vector<Message> messages_{1};
  uint64_t length_ = 0;
};

}  // namespace mochi::recovery
