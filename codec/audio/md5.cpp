#include "audio/md5.h"

#include <algorithm>
#include <utility>

#include "kernels/checksum/md5_rider.h"
#include "kernels/kernels.h"

namespace mochi {
namespace {

using kernels::kMd5BlockBytes;

/// Enough for a hashing thread never to run dry while the feeder does something else.
constexpr size_t kBacklogBytes = size_t{2} << 20;

}  // namespace

Md5Group::~Md5Group() {
  if (task_) pool_.cancel(task_);
}

void Md5Group::hand_to_spare_thread() {
  if (std::exchange(handed_over_, true)) return;
  task_ = pool_.submit(
      [this] {
        Lock lock(mutex_);
        while (!hashing_ && hash_round(lock)) {
        }
        handed_over_ = false;
      },
      Pool::Priority::kFirst);
}

void Md5Group::work_until(Lock& lock, const Md5& message, size_t backlog) {
  while (message.backlog_ > backlog) {
    if (hashing_) {
      round_done_.wait(lock);
    } else {
      hash_round(lock);
    }
  }
}

/// Hashes the queued messages side by side, as far as the shortest of their first pieces reaches.
bool Md5Group::hash_round(Lock& lock) {
  std::array<Md5*, kernels::kMd5Lanes> ready{};
  std::array<kernels::Md5Lane, kernels::kMd5Lanes> lanes{};
  size_t count = 0;
  size_t size = SIZE_MAX;
  for (Md5* message : messages_) {
    if (message->queue_.empty() || count == lanes.size()) continue;
    const ByteView piece = message->queue_.front().bytes();
    size = std::min(size, piece.size());
    ready[count] = message;
    lanes[count++] = {&message->state_, piece.data()};
  }
  if (count == 0) return false;

  hashing_ = true;
  lock.unlock();
  kernels::active().checksum.md5({lanes.data(), count}, size / kMd5BlockBytes);
  lock.lock();
  hashing_ = false;
  ++rounds_;

  for (Md5* message : std::span(ready.data(), count)) {
    message->queue_.front().take(size);
    if (message->queue_.front().empty()) message->queue_.pop_front();
    message->backlog_ -= size;
  }
  round_done_.notify_all();
  return true;
}

Md5::Md5(Md5Group& group) : group_(group) {
  const Md5Group::Lock lock(group_.mutex_);
  group_.messages_.push_back(this);
}

Md5::~Md5() {
  Md5Group::Lock lock(group_.mutex_);
  std::erase(group_.messages_, this);
  // A round that is under way may still be reading this message's first piece.
  const uint64_t round = group_.rounds_;
  group_.round_done_.wait(
      lock, [&] { return backlog_ == 0 || !group_.hashing_ || group_.rounds_ != round; });
}

void Md5::add(Pcm pcm) {
  length_ += pcm.size();
  Pcm joint;
  if (!partial_block_.empty()) {
    append(partial_block_, pcm.take(kMd5BlockBytes - partial_block_.size()).bytes());
    if (partial_block_.size() < kMd5BlockBytes) return;
    joint = Pcm::copy_of(partial_block_);
  }
  Pcm blocks = pcm.take(pcm.size() / kMd5BlockBytes * kMd5BlockBytes);
  partial_block_.assign(pcm.bytes().begin(), pcm.bytes().end());

  Md5Group::Lock lock(group_.mutex_);
  const bool alone = group_.pool_.spare_threads() == 0;
  // Without a spare thread, the newest piece waits for the other messages to have their turn.
  group_.work_until(lock, *this, alone ? 0 : kBacklogBytes);
  for (Pcm* piece : {&joint, &blocks}) {
    backlog_ += piece->size();
    if (!piece->empty()) queue_.push_back(std::move(*piece));
  }
  if (!alone) {
    group_.hand_to_spare_thread();
  } else if (group_.messages_.size() == 1) {
    // There is no other message to wait for, so hash the piece while it is in the cache.
    group_.work_until(lock, *this, 0);
  }
}

void Md5::add_during(Pcm pcm, const std::function<void()>& work) {
  if (group_.pool_.threads() > 1 || group_.messages_.size() > 1 || backlog_ > 0 ||
      !partial_block_.empty()) {
    add(std::move(pcm));
    return work();
  }
  const ByteView blocks = pcm.bytes().first(pcm.size() / kMd5BlockBytes * kMd5BlockBytes);
  kernels::Md5Rider rider = {state_, blocks};
  {
    const kernels::Md5Ride ride(rider);
    work();
  }
  state_ = rider.state;
  length_ += pcm.take(blocks.size() - rider.blocks.size()).size();
  add(std::move(pcm));
}

Md5Digest Md5::finish() {
  Md5Group::Lock lock(group_.mutex_);
  group_.work_until(lock, *this, 0);
  lock.unlock();

  Bytes end = partial_block_;
  kernels::Md5State state = state_;
  append(end, md5_padding(length_));
  const kernels::Md5Lane lane = {&state, end.data()};
  kernels::active().checksum.md5({&lane, 1}, end.size() / kMd5BlockBytes);
  return md5_digest(state);
}

Bytes md5_padding(uint64_t length) {
  Bytes padding(1 + (2 * kMd5BlockBytes - 9 - length % kMd5BlockBytes) % kMd5BlockBytes);
  padding[0] = 0x80;
  append(padding, 8 * length, 8, ByteOrder::kLittle);
  return padding;
}

Md5Digest md5_digest(const kernels::Md5State& state) {
  Md5Digest digest{};
  for (size_t i = 0; i < 4; ++i) codes::store(&digest[4 * i], state[i], 4, ByteOrder::kLittle);
  return digest;
}

}  // namespace mochi
