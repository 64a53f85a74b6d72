#pragma once

#include <array>
#include <atomic>
#include <cstddef>

namespace mochi {

/// Keeps large blocks of memory for reuse. The heap would give them back to the system, and
/// touching fresh pages takes longer than decoding into them.
///
/// Any thread may use it, and none ever waits for another: a thread that finds it busy goes to the
/// heap. So a child of fork() cannot hang on a lock that a vanished thread held.
class ScratchMemory {
 public:
  struct Block {
    std::byte* bytes = nullptr;
    size_t size = 0;
  };

  /// While this lives, the thread's blocks come from `memory` and go back to it.
  class Scope {
   public:
    explicit Scope(ScratchMemory* memory);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    ScratchMemory* outer_;
  };

  ScratchMemory() = default;
  ScratchMemory(const ScratchMemory&) = delete;
  ScratchMemory& operator=(const ScratchMemory&) = delete;
  ~ScratchMemory();

  /// At least `size` bytes. Outside any Scope, `allocate` and `release` use the heap alone.
  static Block allocate(size_t size);
  /// A block may go back under any Scope, or none.
  static void release(Block block) noexcept;

 private:
  /// Blocks from 4 KiB to 32 MiB are kept, in four sizes for each power of two.
  static constexpr int kSmallestBits = 12;
  static constexpr int kLargestBits = 25;
  static constexpr size_t kSizeClasses = 4 * (kLargestBits - kSmallestBits) + 1;
  static constexpr size_t kMostKeptBytes = size_t{64} << 20;

  struct FreeBlock {
    FreeBlock* next;
  };

  static constexpr size_t size_of_class(size_t index) {
    return (4 + index % 4) << (kSmallestBits - 2 + index / 4);
  }
  static size_t class_for(size_t size);
  static bool is_worth_keeping(size_t size);

  Block take(size_t size_class);
  bool keep(Block block);

  std::atomic_flag busy_;
  std::array<FreeBlock*, kSizeClasses> free_{};
  size_t kept_bytes_ = 0;
};

}  // namespace mochi
