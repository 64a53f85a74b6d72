// What tests need around readers and writers.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/memory.h"
#include "base/pool.h"
#include "mochi/io.h"

namespace mochi::test {

/// A StreamContext that records its notes.
struct Surroundings {
  explicit Surroundings(unsigned threads = 1) : pool(threads) {}

  Pool pool;
  Md5Group md5{pool};
  std::vector<std::string> notes;
  StreamContext context{pool, md5,
                        [this](NoteCode, const std::string& note) { notes.push_back(note); }};
};

/// Has no size, and gives its bytes in awkward pieces.
class PipeSource final : public Source {
 public:
  explicit PipeSource(ByteView bytes) : bytes_(bytes) {}
  size_t read(std::span<uint8_t> into) override {
    return bytes_.read(into.first(std::min<size_t>(into.size(), 1021)));
  }

 private:
  MemorySource bytes_;
};

class PipeSink final : public Sink {
 public:
  void write(ByteView more) override { append(bytes, more); }

  Bytes bytes;
};

/// Flips some bits of one byte.
inline void flip(SharedBytes& bytes, size_t at, uint8_t bits) {
  Bytes copy(bytes.begin(), bytes.end());
  copy.at(at) ^= bits;
  bytes = std::move(copy);
}

Bytes read_all(AudioReader& reader);

/// The error that `action` throws, if any.
std::optional<Error> error_of(const std::function<void()>& action);
std::optional<ErrorKind> failure_of(const std::function<void()>& action);

}  // namespace mochi::test
