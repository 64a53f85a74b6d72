#include "base/scratch_memory.h"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

namespace mochi {
namespace {

thread_local ScratchMemory* scratch_in_scope = nullptr;

}  // namespace

ScratchMemory::Scope::Scope(ScratchMemory* memory)
    : outer_(std::exchange(scratch_in_scope, memory)) {}

ScratchMemory::Scope::~Scope() { scratch_in_scope = outer_; }

ScratchMemory::~ScratchMemory() {
  if (busy_.test_and_set()) return;  // A thread that fork() left behind was changing the lists.
  for (FreeBlock* block : free_) {
    while (block != nullptr) ::operator delete(std::exchange(block, block->next));
  }
}

ScratchMemory::Block ScratchMemory::allocate(size_t size) {
  if (scratch_in_scope != nullptr && is_worth_keeping(size)) {
    const size_t size_class = class_for(size);
    if (const Block kept = scratch_in_scope->take(size_class); kept.bytes != nullptr) return kept;
    size = size_of_class(size_class);
  }
  return {static_cast<std::byte*>(::operator new(size)), size};
}

void ScratchMemory::release(Block block) noexcept {
  if (scratch_in_scope == nullptr || !scratch_in_scope->keep(block)) ::operator delete(block.bytes);
}

/// The smallest size class that holds `size`: its power of two, and its next two bits rounded up.
size_t ScratchMemory::class_for(size_t size) {
  const int power = static_cast<int>(std::bit_width(size - 1)) - 1;
  return 4 * (power - kSmallestBits) + ((size - 1) >> (power - 2)) - 3;
}

bool ScratchMemory::is_worth_keeping(size_t size) {
  return size > size_of_class(0) && size <= size_of_class(kSizeClasses - 1);
}

ScratchMemory::Block ScratchMemory::take(size_t size_class) {
  if (busy_.test_and_set(std::memory_order_acquire)) return {};
  Block block;
  // A block of up to twice the size will do, so that varying sizes share their blocks.
  for (size_t index = size_class; index < std::min(size_class + 5, kSizeClasses); ++index) {
    if (FreeBlock* const first = free_[index]) {
      free_[index] = first->next;
      block = {reinterpret_cast<std::byte*>(first), size_of_class(index)};
      kept_bytes_ -= block.size;
      break;
    }
  }
  busy_.clear(std::memory_order_release);
  return block;
}

bool ScratchMemory::keep(Block block) {
  if (!is_worth_keeping(block.size)) return false;
  const size_t index = class_for(block.size);
  if (size_of_class(index) != block.size || busy_.test_and_set(std::memory_order_acquire)) {
    return false;
  }
  const bool has_room = kept_bytes_ + block.size <= kMostKeptBytes;
  if (has_room) {
    free_[index] = new (block.bytes) FreeBlock{free_[index]};
    kept_bytes_ += block.size;
  }
  busy_.clear(std::memory_order_release);
  return has_room;
}

}  // namespace mochi
