// Files in memory, and ways to damage and heal them.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/memory.h"
#include "mochi/recovery.h"
#include "support/program.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {

inline constexpr AudioFormat kStereo = {44100, 2, 16};
inline constexpr size_t kSector = 4096;

inline Bytes compressed(ByteView file, const EncodeOptions& options) {
  MemorySource source(file);
  MemorySink sink;
  compress(Context(1), source, sink, options);
  return sink.bytes;
}

inline Bytes original_of(ByteView file) {
  MemorySource source(file);
  MemorySink sink;
  restore(Context(1), source, sink);
  return sink.bytes;
}

inline Bytes protected_copy(ByteView file, int percent) {
  MemorySource source(file);
  MemorySink sink;
  protect(Context(1), source, sink, percent);
  return sink.bytes;
}

/// Throws unless all is restored.
inline Bytes healed_exactly(ByteView file) {
  MemorySource source(file);
  MemorySink sink;
  heal(Context(1), source, sink);
  return sink.bytes;
}

struct Salvage {
  explicit Salvage(ByteView damaged) {
    Context context(1);
    context.on_damage([this](const Error& error, uint64_t frames) {
      losses.emplace_back(error.what());
      silenced += frames;
    });
    MemorySource source(damaged);
    MemorySink sink;
    restored = heal(context, source, sink).size();
    file = std::move(sink.bytes);
  }

  Bytes file;
  size_t restored = 0;
  std::vector<std::string> losses;
  uint64_t silenced = 0;
};

inline Bytes wiped(Bytes file, size_t at, size_t size, uint8_t value = 0) {
  std::fill_n(file.data() + at, std::min(size, file.size() - at), value);
  return file;
}

inline Bytes flipped(Bytes file, size_t at, uint8_t mask = 1) {
  file[at] ^= mask;
  return file;
}

/// With `bytes` in place of `size` bytes.
inline Bytes spliced(ByteView file, size_t at, size_t size, ByteView bytes = {}) {
  Bytes result(file.data(), file.data() + at);
  append(result, bytes);
  append(result, file.subspan(at + size));
  return result;
}

inline size_t offset_of(ByteView file, std::string_view text) { return as_text(file).find(text); }

}  // namespace mochi::test
