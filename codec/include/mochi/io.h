#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "mochi/error.h"

namespace mochi {

/// Where bytes come from. A pipe needs only `read`.
class MOCHI_API Source {
 public:
  virtual ~Source() = default;

  /// Reads some bytes and returns how many: 0 only at the end.
  virtual size_t read(std::span<uint8_t> into) = 0;
  /// A source that has a size can also seek.
  virtual std::optional<uint64_t> size() const { return std::nullopt; }
  virtual void seek(uint64_t /*offset*/) { throw Error(ErrorKind::kUsage, "cannot seek a pipe"); }
};

/// Where bytes go. A pipe needs only `write`.
class MOCHI_API Sink {
 public:
  virtual ~Sink() = default;

  virtual void write(std::span<const uint8_t> bytes) = 0;
  /// If a sink cannot rewrite, the header lacks what is known only at the end, such as FLAC's MD5.
  virtual bool can_rewrite() const { return false; }
  /// Replaces bytes that were already written; `write` goes on at the end.
  virtual void rewrite(uint64_t /*offset*/, std::span<const uint8_t> /*bytes*/) {
    throw Error(ErrorKind::kUsage, "cannot rewrite a pipe");
  }
};

}  // namespace mochi
