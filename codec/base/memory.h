// Sources and sinks in memory.
#pragma once

#include <algorithm>

#include "base/bytes.h"
#include "mochi/io.h"

namespace mochi {

class MemorySource final : public Source {
 public:
  explicit MemorySource(ByteView bytes) : bytes_(bytes) {}

  size_t read(std::span<uint8_t> into) override {
    const size_t count = std::min(into.size(), bytes_.size() - position_);
    std::copy_n(bytes_.data() + position_, count, into.data());
    position_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override { return bytes_.size(); }
  void seek(uint64_t offset) override { position_ = std::min<uint64_t>(offset, bytes_.size()); }

 private:
  ByteView bytes_;
  size_t position_ = 0;
};

class MemorySink final : public Sink {
 public:
  void write(ByteView more) override { bytes.insert(bytes.end(), more.begin(), more.end()); }
  bool can_rewrite() const override { return true; }
  void rewrite(uint64_t offset, ByteView part) override {
    std::copy(part.begin(), part.end(), bytes.data() + offset);
  }

  Bytes bytes;
};

}  // namespace mochi
