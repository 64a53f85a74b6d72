// Callers hand memory to libFLAC and take it back, so all that they can see comes from malloc.
// Each function here throws std::bad_alloc, and then has changed nothing.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <memory>
#include <new>
#include <span>

#include "base/bytes.h"

namespace mochi::libflac {

struct Free {
  void operator()(void* memory) const { std::free(memory); }
};
template <class T>
using Malloced = std::unique_ptr<T, Free>;

/// All zeros, and null for a count of 0.
template <class T>
T* allocate(size_t count) {
  if (count == 0) return nullptr;
  void* memory = std::calloc(count, sizeof(T));
  if (memory == nullptr) throw std::bad_alloc();
  return static_cast<T*>(memory);
}

template <class T>
T* copy_of(const T* items, size_t count) {
  if (items == nullptr) return nullptr;
  T* copy = allocate<T>(count);
  std::copy_n(items, count, copy);
  return copy;
}

/// With a zero after it.
template <class Char = uint8_t>
Char* copy_of_text(ByteView text) {
  Char* copy = allocate<Char>(text.size() + 1);
  std::copy(text.begin(), text.end(), copy);
  return copy;
}

/// An array that a C struct holds as a pointer and a count. The pointer is null if it is empty.
template <class T, class Count>
struct CArray {
  T*& items;
  Count& count;

  T* begin() const { return items; }
  T* end() const { return items + count; }

  /// Shrinking never fails.
  void resize(size_t size, const T& blank = {}) const {
    if (size > std::min<uint64_t>(std::numeric_limits<Count>::max(), UINT32_MAX / sizeof(T))) {
      throw std::bad_alloc();
    }
    if (size == 0) {
      std::free(items);
      items = nullptr;
    } else if (size > count) {
      void* grown = std::realloc(items, size * sizeof(T));
      if (grown == nullptr) throw std::bad_alloc();
      items = static_cast<T*>(grown);
      std::fill(items + count, items + size, blank);
    }
    count = static_cast<Count>(size);
  }

  void insert(size_t place, const T& item) const {
    resize(size_t{count} + 1, item);
    std::rotate(begin() + place, end() - 1, end());
  }

  void erase(size_t place) const {
    std::copy(begin() + place + 1, end(), begin() + place);
    resize(count - 1u);
  }
};

template <class T, class Count>
CArray<T, Count> array_of(T*& items, Count& count) {
  return {items, count};
}

}  // namespace mochi::libflac
