#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "mochi/io.h"

namespace mochi {

/// Reads bytes that outlive it.
class MOCHI_API MemorySource final : public Source {
 public:
  explicit MemorySource(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  size_t read(std::span<uint8_t> into) override {
    const size_t count = std::min(into.size(), bytes_.size() - position_);
    std::copy_n(bytes_.data() + position_, count, into.data());
    position_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override { return bytes_.size(); }
  void seek(uint64_t offset) override { position_ = std::min<uint64_t>(offset, bytes_.size()); }

  std::span<const uint8_t> bytes() const { return bytes_; }

 private:
  std::span<const uint8_t> bytes_;
  size_t position_ = 0;
};

class MOCHI_API MemorySink final : public Sink {
 public:
  void write(std::span<const uint8_t> more) override {
    bytes.insert(bytes.end(), more.begin(), more.end());
  }
  bool can_rewrite() const override { return true; }
  void rewrite(uint64_t offset, std::span<const uint8_t> part) override {
    std::copy(part.begin(), part.end(), bytes.data() + offset);
  }

  std::vector<uint8_t> bytes;
};

}  // namespace mochi
