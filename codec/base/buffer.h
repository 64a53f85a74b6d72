#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "base/scratch_memory.h"

namespace mochi {

/// An array for bulk data. Unlike std::vector it does not clear new elements, it starts on a cache
/// line, and a kernel may read or write up to kSlack bytes past its end.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  static constexpr size_t kSlack = 256;

  Buffer() = default;
  explicit Buffer(size_t size) { resize(size); }
  explicit Buffer(std::span<const T> contents) { append(contents); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { ScratchMemory::release(storage_); }

  /// Keeps the contents.
  void resize(size_t size) {
    if (size > capacity_ || data_ == nullptr) reserve(std::max(size, 2 * capacity_));
    size_ = size;
  }

  void reserve(size_t capacity) {
    if (capacity <= capacity_ && data_ != nullptr) return;
    // Aligned by hand, as glibc's aligned allocations fragment the heap.
    const ScratchMemory::Block storage =
        ScratchMemory::allocate(capacity * sizeof(T) + kSlack + kLine);
    std::byte* start = storage.bytes + -reinterpret_cast<uintptr_t>(storage.bytes) % kLine;
    std::copy_n(data_, size_, reinterpret_cast<T*>(start));
    data_ = reinterpret_cast<T*>(start);
    ScratchMemory::release(std::exchange(storage_, storage));
    capacity_ = capacity;
  }

  void append(std::span<const T> more) {
    resize(size_ + more.size());
    std::copy(more.begin(), more.end(), end() - more.size());
  }

  T* data() { return data_; }
  const T* data() const { return data_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](size_t index) { return data_[index]; }
  const T& operator[](size_t index) const { return data_[index]; }

 private:
  static constexpr size_t kLine = 64;

  void swap(Buffer& other) noexcept {
    std::swap(storage_, other.storage_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  ScratchMemory::Block storage_;
  T* data_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace mochi
