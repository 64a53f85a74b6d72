#include "recovery/flips/md5_tree.h"

#include <algorithm>
#include <utility>

#include "kernels/kernels.h"

namespace mochi::recovery {

using kernels::kMd5BlockBytes;

/// `length` is that of the messages so far.
void Md5Tree::add(std::span<Message> messages, ByteView bytes, uint64_t length) {
  const auto md5 = kernels::active().checksum.md5;
  const size_t held = length % kMd5BlockBytes;
  const ByteView head = bytes.first(std::min(bytes.size(), kMd5BlockBytes - held));
  const ByteView body = bytes.subspan(head.size());
  const ByteView tail = body.last(body.size() % kMd5BlockBytes);
  std::vector<kernels::Md5Lane> lanes;
  while (!messages.empty()) {
    const std::span<Message> group = messages.first(std::min(messages.size(), kernels::kMd5Lanes));
    messages = messages.subspan(group.size());
    lanes.clear();
    for (Message& message : group) {
      std::ranges::copy(head, &message.partial_block[held]);
      lanes.push_back({&message.state, message.partial_block.data()});
    }
    if (held + head.size() < kMd5BlockBytes) continue;
    md5(lanes, 1);
    for (kernels::Md5Lane& lane : lanes) lane.data = body.data();
    if (body.size() >= kMd5BlockBytes) md5(lanes, body.size() / kMd5BlockBytes);
    for (Message& message : group) std::ranges::copy(tail, message.partial_block.begin());
  }
}

void Md5Tree::branch(size_t versions, const std::function<Pcm(size_t)>& version) {
  const std::vector<Message> before = std::exchange(messages_, {});
  size_t size = 0;
  for (size_t v = 0; v < versions; ++v) {
    const Pcm bytes = version(v);
    size = bytes.size();
    messages_.insert(messages_.end(), before.begin(), before.end());
    add(std::span(messages_).last(before.size()), bytes.bytes(), length_);
  }
  length_ += size;
}

std::vector<Md5Digest> Md5Tree::finish() {
  add(md5_padding(length_));
  std::vector<Md5Digest> digests;
  digests.reserve(messages_.size());
  for (const Message& message : messages_) digests.push_back(md5_digest(message.state));
  return digests;
}

}  // namespace mochi::recovery
