#include "flac/frame_stream.h"

#include <algorithm>

#include <string>

namespace mochi::flac {
namespace {

/// How far to look for the frames that explain an odd number.
constexpr uint64_t kLookAround = uint64_t{1} << 20;

/// A frame's CRC can hold and yet its samples overflow.
bool decodes(const Frame& frame) {
  try {
    Buffer<uint8_t> pcm(frame.header.block_size * frame.header.format().frame_bytes());
    decode_frame(frame, pcm.data());
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

FrameStream::FrameStream(Input& input, const StreamInfo& info, StreamContext& context)
    : input_(input),
      info_(info),
      context_(context),
      start_(input.position()),
      numbering_{std::max(info.max_block_size, 1u)},
      pipeline_(context.pool) {
  if (const auto first = read_frame_header(input.peek(kMaxHeaderBytes), info.format)) {
    settle_numbering(*first);
  }
}

void FrameStream::settle_numbering(const FrameHeader& first) {
  if (info_.min_block_size != info_.max_block_size && !first.variable_blocks) {
    // Either an old stream of variable blocks, or a careless STREAMINFO. The second frame tells.
    numbering_.samples_per_step = first.block_size;
    try {
      const size_t size = peek_frame(input_, info_.format).size;
      const auto second =
          read_frame_header(input_.peek(size + kMaxHeaderBytes).subspan(size), info_.format);
      if (second && Numbering{1}.follows(first, *second)) numbering_.samples_per_step = 1;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kDamaged) throw;  // Damage is reported when it is read.
    }
  }
  origin_ = numbering_.first_sample(first);
  if (origin_ != 0 && ends_at_stated_length()) origin_ = 0;  // Then the first frames are lost.
  // An imagined frame before the first, so that the first needs no special care.
  last_read_ = first;
  if (origin_ == 0) last_read_->number = 0;
  last_read_->number -=
      first.variable_blocks || numbering_.samples_per_step == 1 ? first.block_size : 1;
  last_taken_ = last_read_;
}

/// Whether the last frame's number shows that STREAMINFO counts from sample 0.
bool FrameStream::ends_at_stated_length() {
  if (info_.samples == 0 || !input_.size()) return false;
  input_.seek(std::max(start_, *input_.size() - std::min(*input_.size(), kLookAround)));
  uint64_t end = 0;
  for (FrameSearch search; const std::optional<Frame> frame = search.next(input_, info_.format);) {
    end = numbering_.first_sample(frame->header) + frame->header.block_size;
    input_.skip(frame->size);
  }
  input_.seek(start_);
  return end == info_.samples;
}

Pcm FrameStream::read() {
  Pcm pcm;
  while (pcm.empty() && (!ended_ || silence_owed_ > 0)) {
    if (silence_owed_ > 0) {
      pcm = silence();
      break;
    }
    while (last_taken_ && !stalled_ && !pipeline_.full()) {
      DecodeBatch batch = take_batch(input_, info_.format, numbering_, *last_taken_);
      stalled_ = batch.empty();
      if (stalled_) break;
      last_taken_ = batch.last_header();
      pipeline_.push(std::move(batch));
    }
    pcm = pipeline_.empty() ? read_one_frame() : read_batch();
  }
  position_ += pcm.size() / info_.format.frame_bytes();
  return pcm;
}

Pcm FrameStream::read_batch() {
  DecodeBatch batch = pipeline_.pop();
  if (!batch.decoded().empty()) last_read_ = batch.decoded().back().header;
  if (!batch.undecoded_bytes().empty()) {
    Buffer<uint8_t> doubtful(batch.undecoded_bytes());
    for (const DecodeBatch& later : pipeline_.take_all()) doubtful.append(later.all_bytes());
    input_.unread(doubtful);
    stalled_ = true;
  }
  return Pcm(std::move(batch.pcm()));
}

/// May give nothing and yet not be at the end.
Pcm FrameStream::read_one_frame() {
  const uint64_t byte = input_.position();
  try {
    if (ends_here()) {
      ended_ = true;
      return {};
    }
    const Frame frame = peek_frame(input_, info_.format);
    check_frame(frame);
    Buffer<uint8_t> pcm(frame.header.block_size * info_.format.frame_bytes());
    decode_frame(frame, pcm.data());
    input_.skip(frame.size);
    last_read_ = last_taken_ = frame.header;
    stalled_ = false;
    return Pcm(std::move(pcm));
  } catch (const Error& error) {
    if (error.position().byte || error.kind() == ErrorKind::kIo) throw;
    const Error placed(error.kind(), error.what(), {byte, position_});
    if (error.kind() != ErrorKind::kDamaged || !context_.on_damage) throw Error(placed);
    recover(placed);
    return {};
  }
}

bool FrameStream::ends_here() {
  const ByteView next = input_.peek(kMaxHeaderBytes);
  if (starts_with(next, kSignature)) {
    throw Error(ErrorKind::kUnsupported, "another FLAC file follows this one; split them first");
  }
  if (next.empty()) return true;
  const bool is_tag = ends_stream(input_);
  if (!is_tag && (info_.samples == 0 || position_ < info_.samples)) return false;
  // What follows the audio is of no account, unless it holds more frames.
  const uint64_t end = input_.position();
  if (search_.next(input_, info_.format)) {
    if (input_.position() == end) return false;
    throw Error(ErrorKind::kDamaged,
                "more frames follow what seemed to be the end; were files joined?");
  }
  if (!is_tag) {
    context_.note("ignored " + std::to_string(input_.position() - end) + " bytes after the audio");
  }
  leftover_bytes_ = input_.position() - end;
  return true;
}

void FrameStream::check_frame(const Frame& frame) const {
  if (!frame.header.has_format(info_.format)) {
    if (position_ == 0) throw Error(ErrorKind::kDamaged, "the first frame contradicts STREAMINFO");
    throw Error(
        ErrorKind::kUnsupported,
        "the rate, depth or number of channels changes here, which one output cannot follow");
  }
  if (last_read_ && !numbering_.follows(*last_read_, frame.header)) {
    throw Error(ErrorKind::kDamaged, "frames are missing or out of order");
  }
}

/// Moves to the next frame that decodes, and owes silence for the samples before it.
void FrameStream::recover(const Error& error) {
  const uint64_t from = input_.position();
  const std::optional<Frame> frame = next_usable_frame();
  if (frame) {
    silence_owed_ = missing_before(place_of(frame->header));
  } else {
    // The last frames are damaged if the bytes could have held them. If not, the file was cut.
    const uint64_t missing = missing_before(info_.samples);
    const uint64_t usual = position_ / std::max<uint64_t>(from - start_, 1) + 1;
    if (missing <= info_.max_block_size + 2 * usual * (input_.position() - from)) {
      silence_owed_ = missing;
    }
    ended_ = true;
  }
  silence_given_ += silence_owed_;
  last_read_ = last_taken_ = std::nullopt;
  context_.on_damage({error, silence_owed_});
}

std::optional<Frame> FrameStream::next_usable_frame() {
  while (std::optional<Frame> frame = search_.next(input_, info_.format)) {
    // With no length to keep to, audio whose numbers start again is worth more than the timing.
    const bool is_repeat = place_of(frame->header) < position_ && info_.samples != 0;
    if (is_repeat || !frame->header.has_format(info_.format) || !decodes(*frame)) {
      input_.skip(frame->size);
    } else if (!skip_if_misplaced(frame->header)) {
      return frame;
    }
  }
  return std::nullopt;
}

/// Passes over a run of frames that jumps ahead, if the next run comes back into the gap.
bool FrameStream::skip_if_misplaced(const FrameHeader& first) {
  if (place_of(first) <= position_ || !input_.size()) return false;
  const uint64_t start = input_.position();
  std::optional<FrameHeader> last;
  while (const std::optional<Frame> frame =
             search_.next(input_, info_.format, start + kLookAround)) {
    if (last && !numbering_.follows(*last, frame->header)) {
      const uint64_t place = place_of(frame->header);
      if (place >= position_ && place < place_of(first)) return true;
      break;
    }
    last = frame->header;
    input_.skip(frame->size);
  }
  input_.seek(start);
  return false;
}

uint64_t FrameStream::place_of(const FrameHeader& header) const {
  const uint64_t first = numbering_.first_sample(header);
  return first - std::min(first, origin_);
}

/// Gives 0 for a gap that cannot be real, so that a few bytes cannot ask for days of silence.
uint64_t FrameStream::missing_before(uint64_t sample) const {
  const uint64_t allowance = (uint64_t{1} << 24) + 1024 * (input_.position() - start_);
  const bool is_real = sample >= position_ && (info_.samples == 0 || sample <= info_.samples) &&
                       silence_given_ + (sample - position_) <= allowance;
  return is_real ? sample - position_ : 0;
}

Pcm FrameStream::silence() {
  const uint64_t samples = std::min<uint64_t>(silence_owed_, kMaxBlockSize);
  silence_owed_ -= samples;
  Buffer<uint8_t> zeros(samples * info_.format.frame_bytes());
  std::fill(zeros.begin(), zeros.end(), 0);
  return Pcm(std::move(zeros));
}

/// Bisects the file by the numbers in its frames. That takes about 20 probes for a gigabyte, and
/// unlike a seek table it is always there and cannot be stale.
void FrameStream::seek_near(uint64_t sample) {
  constexpr uint64_t kNear = uint64_t{64} << 10;  // In samples, and in bytes.
  if (sample >= position_ && (!input_.size() || sample - position_ < kNear)) return;
  if (!input_.size()) throw Error(ErrorKind::kUsage, "cannot seek backwards in a pipe or in Ogg");

  pipeline_.take_all();
  uint64_t low = start_;
  position_ = 0;
  FrameSearch search;
  for (uint64_t high = *input_.size(); high > low + kNear;) {
    const uint64_t middle = low + (high - low) / 2;
    input_.seek(middle);
    const std::optional<uint64_t> first = find_frame_in_sequence(search, high);
    if (first && *first <= sample && *first > position_) {
      low = input_.position();
      position_ = *first;
    } else {
      high = middle;
    }
  }
  input_.seek(low);
  last_read_ = last_taken_ = std::nullopt;
  ended_ = false;
  silence_owed_ = 0;
}

/// Moves to a frame that the next one follows on from, which an imitation within the audio is most
/// unlikely to manage, and returns its first sample.
std::optional<uint64_t> FrameStream::find_frame_in_sequence(FrameSearch& search, uint64_t limit) {
  while (const std::optional<Frame> frame = search.next(input_, info_.format, limit)) {
    const ByteView after = input_.peek(frame->size + kMaxHeaderBytes).subspan(frame->size);
    const std::optional<FrameHeader> next = read_frame_header(after, info_.format);
    const uint64_t first = numbering_.first_sample(frame->header);
    if (next && numbering_.follows(frame->header, *next) && first >= origin_) {
      return first - origin_;
    }
    input_.skip(frame->size);
  }
  return std::nullopt;
}

}  // namespace mochi::flac
