#include "base/input.h"

#include <algorithm>

namespace mochi {
namespace {

constexpr size_t kLargestGuess = size_t{256} << 10;

}  // namespace

ByteView Input::peek(uint64_t count) {
  while (buffered().size() < count && !drained_) {
    const size_t held = buffered().size();
    if (start_ >= held) {  // Moving only when as much was consumed keeps the cost linear.
      std::copy_n(buffer_.data() + start_, held, buffer_.data());
      buffer_.resize(held);
      start_ = 0;
    }
    const size_t end = buffer_.size();
    const auto room =
        std::clamp<uint64_t>(count - held, read_ahead_, std::max(held, kLargestGuess));
    read_ahead_ = std::min(2 * read_ahead_, kLargestGuess / 2);
    buffer_.resize(end + room);
    buffer_.resize(end + pull({buffer_.data() + end, static_cast<size_t>(room)}));
  }
  return buffered().first(std::min<uint64_t>(count, buffered().size()));
}

size_t Input::read(std::span<uint8_t> into) {
  size_t done = std::min(into.size(), buffered().size());
  std::copy_n(buffered().data(), done, into.data());
  consume(done);
  while (done < into.size() && !drained_) {
    const size_t count = pull(into.subspan(done));
    done += count;
    position_ += count;
  }
  return done;
}

Bytes Input::read(uint64_t count) {
  Bytes bytes;
  while (bytes.size() < count) {
    const ByteView piece = peek(std::min<uint64_t>(count - bytes.size(), kLargestGuess));
    if (piece.empty()) break;
    append(bytes, piece);
    consume(piece.size());
  }
  return bytes;
}

uint64_t Input::skip(uint64_t count) {
  const uint64_t from = position_;
  if (size_ && count > buffered().size()) {
    seek(from + std::min(count, *size_ - std::min(from, *size_)));
  } else {
    while (position_ - from < count && !at_end()) {
      consume(peek(std::min<uint64_t>(count - (position_ - from), kLargestGuess)).size());
    }
  }
  return position_ - from;
}

void Input::seek(uint64_t position) {
  if (position >= position_ && (!size_ || position - position_ <= buffered().size())) {
    skip(position - position_);
    return;
  }
  position = std::min(position, size_.value_or(position));
  source_.seek(position);
  buffer_.resize(0);
  start_ = 0;
  position_ = position;
  read_ahead_ = kFirstReadAhead;
  drained_ = false;
}

void Input::unread(ByteView bytes) {
  Buffer<uint8_t> joined(bytes);
  joined.append(buffered());
  buffer_ = std::move(joined);
  start_ = 0;
  position_ -= bytes.size();
}

void Input::consume(size_t count) {
  start_ += count;
  position_ += count;
}

size_t Input::pull(std::span<uint8_t> into) {
  const size_t count = source_.read(into);
  drained_ = count == 0;
  return count;
}

void copy_rest(Input& from, Sink& to) {
  Buffer<uint8_t> piece(kLargestGuess);
  while (const size_t count = from.read(piece)) to.write({piece.data(), count});
}

}  // namespace mochi
