#pragma once

#include <optional>

#include "base/buffer.h"
#include "base/bytes.h"
#include "mochi/io.h"

namespace mochi {

/// A Source with a position and lookahead, so that parsers treat files and pipes alike. Memory
/// grows only with bytes that really arrive, so sizes from a header can be passed unchecked.
class Input {
 public:
  explicit Input(Source& source) : source_(&source), size_(source.size()) {}
  /// A pipe that never blocks: it has the bytes that it was fed, and for now ends after them.
  Input() : drained_(true), expects_more_(true) {}

  void feed(ByteView bytes);
  void stop_feeding() { expects_more_ = false; }
  /// Whether more bytes may still be fed, so that running out of bytes is not yet the end.
  bool expects_more() const { return expects_more_; }
  /// Whether fewer than `count` bytes are in, and more may come.
  bool waits_for(uint64_t count) const { return expects_more_ && buffered().size() < count; }

  uint64_t position() const { return position_; }
  /// Known for a file, which can also seek; unknown for a pipe.
  std::optional<uint64_t> size() const { return size_; }

  /// The coming `count` bytes, or fewer at the end. The view lasts until the next call.
  ByteView peek(uint64_t count);
  bool at_end() { return peek(1).empty(); }
  /// The coming bytes that have already arrived. Unlike `peek`, this never waits for the source.
  ByteView buffered() const { return ByteView(buffer_).subspan(start_); }
  /// The last `count` bytes of a file, or all that lie ahead if they are fewer. None in a pipe.
  Bytes peek_end(uint64_t count);

  /// Each of these stops early only at the end.
  size_t read(std::span<uint8_t> into);
  Bytes read(uint64_t count);
  uint64_t skip(uint64_t count);

  /// A pipe can only go forwards.
  void seek(uint64_t position);
  /// Drops what was read ahead, for a caller that has moved the source itself.
  void resume_at(uint64_t position);
  /// Steps back over `bytes`, which must be the last that were read.
  void unread(ByteView bytes);

 private:
  /// The read-ahead starts small, as a header needs little. It then doubles, so that a long run of
  /// small peeks needs few reads.
  static constexpr size_t kFirstReadAhead = size_t{4} << 10;

  void make_room(size_t count);
  void consume(size_t count);
  void give_back_memory();
  size_t pull(std::span<uint8_t> into);

  Source* source_ = nullptr;
  std::optional<uint64_t> size_;
  Buffer<uint8_t> buffer_{0};
  size_t start_ = 0;  // Where in the buffer `position_` lies.
  uint64_t position_ = 0;
  size_t read_ahead_ = kFirstReadAhead;
  bool drained_ = false;
  bool expects_more_ = false;
};

void copy_rest(Input& from, Sink& to);

}  // namespace mochi
