#include "flac/frame_stream.h"

#include <algorithm>
#include <string>
#include <utility>

#include "flac/decode/plain_run.h"

namespace mochi::flac {

FrameStream::FrameStream(Input& input, FrameLocator& locator, const StreamInfo& info,
                         bool follows_damage, StreamContext& context)
    : input_(input),
      locator_(locator),
      info_(info),
      context_(context),
      timeline_(info),
      read_ahead_(context.is_live),
      seeker_(locator, info),
      recovery_(input, info, timeline_, seeker_, follows_damage),
      batches_(input, info.format, timeline_, context.pool) {}

Pcm FrameStream::read(size_t wanted_samples) {
  const uint64_t horizon = read_ahead_.horizon(position(), wanted_samples);
  while (silence_owed_ == 0 && state_ != State::kEnded) {
    std::optional<Pcm> pcm = step(horizon);
    if (!pcm) return {};
    if (!pcm->empty()) return std::move(*pcm);
  }
  return silence();
}

std::optional<Pcm> FrameStream::step(uint64_t horizon) {
  switch (state_) {
    case State::kAtStart: return begin();
    case State::kInDamage: return pass_damage();
    case State::kInTrailer: return pass_trailer();
    default:
      if (!peeker_.is_within_frame()) batches_.fill(horizon, read_ahead_.lead());
      return batches_.empty() ? read_one_frame() : read_batch();
  }
}

std::optional<Pcm> FrameStream::begin() {
  const auto first = read_frame_header(input_.peek(kMaxHeaderBytes), info_.format);
  if (!first && input_.waits_for(kMaxHeaderBytes)) return std::nullopt;
  state_ = State::kInFrames;
  if (!first) return Pcm();
  timeline_.start_with(*first);
  Timeline from_zero = timeline_;
  from_zero.count_from_zero();
  // A later frame comes first in a stream that was joined mid-way. It does too where STREAMINFO
  // counts the frames before it, and then those are missing.
  if (first->number != 0 && seeker_.ends_at_stated_length(from_zero)) {
    timeline_ = from_zero;
    if (context_.on_damage) meet_damage("the first frames are missing", input_.position());
  }
  return Pcm();
}

std::optional<uint64_t> FrameStream::length_by_numbers() {
  if (!input_.size()) return std::nullopt;
  if (state_ == State::kAtStart) begin();
  return timeline_.is_settled() ? seeker_.length_by_numbers(timeline_) : std::nullopt;
}

Pcm FrameStream::read_batch() {
  DecodeBatch batch = batches_.pop();
  for (const FrameSpan& frame : batch.decoded()) advance(frame.header, frame.size);
  return Pcm(std::move(batch.pcm()));
}

std::optional<Pcm> FrameStream::read_one_frame() {
  const Frame frame = peeker_.peek(input_, info_.format);
  if (frame.is_sound()) return decode(frame);
  if (peeker_.is_waiting() || input_.waits_for(kLongestAppendedInfo)) return std::nullopt;
  meet_no_frame(frame.fault);
  return Pcm();
}

Pcm FrameStream::decode(const Frame& frame) {
  const FrameHeader& header = frame.header;
  const char* fault = nullptr;
  Buffer<uint8_t> pcm(header.block_size * info_.format.frame_bytes());
  if (!header.has_format(info_.format)) {
    if (position() > 0) {
      refuse("the rate, depth or number of channels changes here, which one output cannot follow");
    }
    fault = "the first frame contradicts STREAMINFO";
  } else if (const FrameFault found = decode_frame(frame, pcm.data()); found != FrameFault::kNone) {
    fault = describe(found);
  } else if (!timeline_.continues_with(header)) {
    if (may_restart_with(header)) {
      timeline_.restart_with(header);
    } else {
      fault = header.number == 0 ? "the frames' numbers start again; were files joined?"
                                 : "frames are missing or out of order";
    }
  }
  if (fault != nullptr) {
    meet_damage(fault, input_.position());
    return {};
  }
  input_.skip(frame.size);
  advance(header, frame.size);
  return Pcm(std::move(pcm));
}

void FrameStream::advance(const FrameHeader& header, size_t size) {
  if (table_check_) table_check_->pass_frame(position(), size);
  timeline_.advance(header);
}

/// Numbers that start again are no damage if STREAMINFO covers all the parts, which its length and
/// MD5 will show.
bool FrameStream::may_restart_with(const FrameHeader& header) {
  return position() < info_.samples && (header.number == 0 || info_.has_md5()) &&
         recovery_.starts_again(header);
}

void FrameStream::meet_no_frame(FrameFault fault) {
  appended_info_ = read_appended_info(input_.peek(kLongestAppendedInfo), info_, position());
  // A header that repeats the length which was already stated is that of another file.
  const bool is_second_file =
      appended_info_ && appended_info_->size == kLongestAppendedInfo && info_.samples != 0;
  if (is_second_file) appended_info_.reset();
  if (appended_info_) {
    input_.skip(appended_info_->size);
  } else if (starts_with(input_.peek(kSignature.size()), kSignature)) {
    if (!context_.on_damage) refuse("another FLAC file follows this one; split or repair them");
    return meet_damage("another FLAC file follows, of which only the audio is kept",
                       input_.position());
  }
  trailer_is_tag_ = ends_stream(input_);
  const bool is_at_stated_end = info_.samples != 0 && position() >= info_.samples &&
                                position() - info_.samples <= info_.max_block_size;
  if (!trailer_is_tag_ && !appended_info_ && !is_at_stated_end) {
    return meet_damage(describe(fault), input_.position());
  }
  trailer_start_ = input_.position();
  state_ = State::kInTrailer;
}

/// What follows the audio is of no account, unless it holds more frames.
std::optional<Pcm> FrameStream::pass_trailer() {
  if (trailer_search_.next(input_, info_.format)) {
    meet_damage("more frames follow what seemed to be the end; were files joined?", trailer_start_);
    return Pcm();
  }
  if (input_.expects_more()) return std::nullopt;
  leftover_bytes_ = input_.position() - trailer_start_;
  if (!trailer_is_tag_) {
    context_.note(NoteCode::kIrregular,
                  "ignored " + std::to_string(leftover_bytes_) + " bytes after the audio");
  }
  if (const size_t strays = table_check_ ? table_check_->strays() : 0) {
    context_.note(NoteCode::kIrregular, "the seek table points astray in " +
                                            std::to_string(strays) +
                                            " places, so players may seek wrongly");
  }
  state_ = State::kEnded;
  return Pcm();
}

void FrameStream::meet_damage(const char* cause, uint64_t byte) {
  damage_.emplace(ErrorKind::kDamaged, cause, Position{byte, position()});
  if (!context_.on_damage) throw Error(*damage_);
  table_check_.reset();
  state_ = State::kInDamage;
}

void FrameStream::refuse(const char* cause) const {
  throw Error(ErrorKind::kUnsupported, cause, {input_.position(), position()});
}

std::optional<Pcm> FrameStream::pass_damage() {
  const std::optional<uint64_t> lost = recovery_.pass_damage(*damage_->position().byte);
  if (!lost) return std::nullopt;
  silence_owed_ = *lost;
  timeline_.jump_to(position());
  state_ = input_.at_end() ? State::kEnded : State::kInFrames;
  context_.on_damage({*damage_, silence_owed_});
  return Pcm();
}

/// As much of what is owed as a frame could hold.
Pcm FrameStream::silence() {
  if (silence_owed_ == 0) return {};
  const uint64_t samples = std::min<uint64_t>(silence_owed_, kMaxBlockSize);
  silence_owed_ -= samples;
  timeline_.jump_to(position() + samples);
  Buffer<uint8_t> zeros(samples * info_.format.frame_bytes());
  std::fill(zeros.begin(), zeros.end(), 0);
  return Pcm(std::move(zeros));
}

void FrameStream::seek_near(uint64_t sample, std::span<const SeekPoint> hints) {
  const std::optional<Extent> frames = locator_.extent();
  if (sample < position() && !frames) {
    throw Error(ErrorKind::kUsage, "cannot seek backwards in a pipe");
  }
  table_check_.reset();
  read_ahead_.restart_at(sample);
  if (sample >= position() && sample <= batches_.end()) return;
  batches_.give_back();
  if (frames && (sample < position() || silence_owed_ > 0)) {
    locator_.go_to(frames->offset);
    timeline_ = Timeline(info_);
    silence_owed_ = 0;
    state_ = State::kAtStart;
  }
  if (state_ == State::kAtStart) begin();
  while (!timeline_.is_settled() && pass_frames_before(sample)) {
  }
  if (state_ == State::kInFrames && timeline_.is_settled()) {
    seeker_.jump_towards(sample, hints, timeline_);
  }
  while (pass_frames_before(sample)) {
  }
}

/// Passes over some frames that end before `sample`, decoding only those that are not plain.
/// Returns false if there are none.
bool FrameStream::pass_frames_before(uint64_t sample) {
  if (state_ != State::kInFrames || silence_owed_ > 0) return false;
  const auto header = read_frame_header(input_.peek(kMaxHeaderBytes), info_.format);
  const uint64_t distance = sample - position();
  if (!header || header->block_size > distance) return false;
  const std::vector<FrameSpan> run =
      find_plain_run(input_, info_.format, timeline_, std::min(distance, UINT64_MAX - 1) + 1);
  if (run.size() < 2) return read_one_frame().has_value();
  // The last stays: either it holds the sample, or nothing has confirmed where it ends.
  for (const FrameSpan& frame : std::span(run).first(run.size() - 1)) {
    timeline_.advance(frame.header);
  }
  input_.skip(run.back().offset);
  return true;
}

}  // namespace mochi::flac
