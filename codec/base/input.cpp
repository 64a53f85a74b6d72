#include "base/input.h"

#include <algorithm>

namespace mochi {
namespace {

/// The most to move at a time where nothing else decides.
constexpr size_t kLargestGuess = size_t{256} << 10;
/// More than a batch of frames or a usual chunk needs, so steady reading keeps its buffer.
constexpr size_t kLargestKeptBuffer = size_t{8} << 20;

}  // namespace

void Input::feed(ByteView bytes) {
  make_room(bytes.size());
  std::ranges::copy(bytes, buffer_.end() - bytes.size());
}

ByteView Input::peek(uint64_t count) {
  while (buffered().size() < count && !drained_) {
    const size_t held = buffered().size();
    // A file's size shows how much can really arrive, so its buffer can grow in one step.
    const uint64_t likely = size_ ? *size_ - std::min(*size_, position_ + held) : held;
    const auto room = static_cast<size_t>(std::clamp<uint64_t>(
        count - held, read_ahead_, std::clamp<uint64_t>(likely, read_ahead_, SIZE_MAX / 2)));
    read_ahead_ = std::min(2 * read_ahead_, kLargestGuess / 2);
    make_room(room);
    const size_t end = buffer_.size() - room;
    buffer_.resize(end);  // So that it holds only real bytes if the source throws.
    buffer_.resize(end + pull({buffer_.data() + end, room}));
  }
  return buffered().first(std::min<uint64_t>(count, buffered().size()));
}

Bytes Input::peek_end(uint64_t count) {
  // Seeking drops what was read ahead, which for a clip costs more than reading it all.
  constexpr size_t kShortFileBytes = size_t{128} << 10;
  const uint64_t position = position_;
  const uint64_t rest = std::max(size_.value_or(0), position) - position;
  const uint64_t distance = rest - std::min(rest, count);
  if (rest <= kShortFileBytes) {
    const ByteView all = peek(rest);
    return {all.data() + std::min<uint64_t>(distance, all.size()), all.data() + all.size()};
  }
  seek(position + distance);
  Bytes end = read(count);
  seek(position);
  return end;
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
  if (size_) bytes.reserve(std::min(count, *size_ - std::min(*size_, position_)));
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
  source_->seek(position);
  resume_at(position);
}

void Input::resume_at(uint64_t position) {
  consume(buffered().size());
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

/// Adds `count` bytes to the buffer, for the caller to fill.
void Input::make_room(size_t count) {
  const size_t held = buffered().size();
  // Moving the held bytes only once as many were consumed keeps the total copying linear.
  if (start_ > 0 && start_ >= held) {
    std::copy_n(buffer_.data() + start_, held, buffer_.data());
    buffer_.resize(held);
    start_ = 0;
  }
  buffer_.resize(buffer_.size() + count);
}

void Input::consume(size_t count) {
  start_ += count;
  position_ += count;
  give_back_memory();
}

void Input::give_back_memory() {
  if (buffer_.size() <= kLargestKeptBuffer || buffered().size() > kLargestGuess) return;
  Buffer<uint8_t> rest(buffered());
  std::swap(buffer_, rest);
  start_ = 0;
}

size_t Input::pull(std::span<uint8_t> into) {
  const size_t count = source_->read(into);
  drained_ = count == 0;
  return count;
}

void copy_rest(Input& from, Sink& to) {
  Buffer<uint8_t> piece(kLargestGuess);
  while (const size_t count = from.read(piece)) to.write({piece.data(), count});
  if (from.position() < from.size().value_or(0)) {
    throw Error(ErrorKind::kIo, "it was cut while it was being read");
  }
}

}  // namespace mochi
