#include "dense/file/chunk_feed.h"

#include <algorithm>
#include <utility>

#include "audio/damaged_end.h"
#include "dense/chunk/chunk.h"
#include "dense/file/file_walk.h"
#include "dense/file/index.h"
#include "dense/file/side_records.h"

namespace mochi::dense {
namespace {

bool is_chunk_or_end(RecordKind kind) {
  return kind == RecordKind::kChunk || kind == RecordKind::kEnd;
}

uint64_t chunks_for(uint64_t frames, const StreamInfo& info) {
  return frames / info.chunk_frames + (frames % info.chunk_frames != 0 ? 1 : 0);
}

}  // namespace

ChunkFeed::ChunkFeed(Input& input, StreamContext& context) : input_(input), context_(context) {
  read_start_or_its_copy();
  description_.format = info_.format;
  stated_frames_ = info_.frames;
  read_leading_records();
  if (can_seek()) {
    const uint64_t position = input_.position();
    read_trailing_records();
    input_.seek(position);
  }
}

void ChunkFeed::read_start_or_its_copy() {
  const uint64_t start = input_.position();
  try {
    skip_signature(input_);
    info_ = read_start_record(input_);
  } catch (const Error& error) {
    const std::optional<StreamEnd> end =
        can_seek() && passes_over(error) ? find_end(input_) : std::nullopt;
    if (!end) throw;
    context_.on_damage({error});
    info_ = end->info;
    input_.seek(start + kSignature.size());
    const std::optional<Record> next = search_.next(input_);
    if (next && next->header.kind != RecordKind::kStart) input_.seek(next->position);
  }
}

/// Damage that is passed over here may turn out to be the first chunk's, so `next` reports it.
void ChunkFeed::read_leading_records() {
  while (wants_record()) {
    first_chunk_position_ = input_.position();
    const std::optional<RecordHeader> header = peek_record_header(input_);
    if (header && is_chunk_or_end(header->kind)) return;
    if (!take_record()) break;
  }
  if (error_ && !passes_over(*error_)) throw Error(*error_);
}

/// Reads the records after the last chunk. Damage to them is reported only when `next` gets there.
void ChunkFeed::read_trailing_records() {
  const std::optional<StreamEnd> end = find_end(input_);
  if (!end || !end->info.agrees_with(info_)) return;
  stated_frames_ = end->info.frames;
  set_checksum(end->audio_hash);
  // Where damage is passed over, that end may be another file's, joined to this one.
  if (!context_.on_damage) info_.frames = stated_frames_;
  const uint64_t end_position = input_.position();
  input_.seek(end_position - std::min(end->trailing_bytes, end_position));
  RecordSearch search;
  try {
    while (const std::optional<Record> record = search.next(input_, end_position)) {
      if (record->header.kind == RecordKind::kIndex) index_ = read_index(record->body);
      apply_side_record(*record, description_);
      skip_recovery_records(input_);
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kDamaged) throw;
  }
}

std::optional<FedChunk> ChunkFeed::next() {
  while (wants_record()) {
    if (!take_record()) return std::nullopt;
  }
  if (held_ && held_->header.number > due_) return lost_chunk(held_->position);
  if (due_ < chunks_before_end_) return lost_chunk(input_.position());
  if (error_) return pending_error();
  if (!held_) return std::nullopt;
  if (held_->header.kind == RecordKind::kChunk) return release_chunk();
  held_.reset();
  is_past_end_ = true;
  return next();
}

uint64_t ChunkFeed::frames_given() const {
  return earlier_frames_ + std::min(due_frame(), info_.frames.value_or(UINT64_MAX));
}

void ChunkFeed::set_checksum(uint64_t audio_hash) {
  description_.stored_checksum.clear();
  append(description_.stored_checksum, audio_hash, sizeof audio_hash, ByteOrder::kBig);
}

/// Returns false if it has to wait for the input.
bool ChunkFeed::take_record() {
  if (is_past_end_ ? input_.waits_for(1) : waits_for_record(input_)) return false;
  std::optional<Record> record = next_record();
  if (!record && damage_start_) return false;
  ended_ = !record;
  if (!record) return true;
  const uint64_t position = record->position;
  try {
    const RecordHeader& header = record->header;
    if (header.kind == RecordKind::kStart && header.number == 0 && context_.on_damage &&
        (due_ > 0 || is_past_end_)) {
      join(*record);
    } else if (!is_past_end_) {
      hold(std::move(*record));
    }
  } catch (const Error& error) {
    if (!error_ || !passes_over(error)) error_ = located(error, {position});
  }
  return true;
}

/// The record at the input's position or, where damage is passed over, the next intact one.
std::optional<Record> ChunkFeed::next_record() {
  if (!damage_start_) {
    if (is_past_end_ && input_.at_end()) return std::nullopt;
    if (!is_past_end_) {
      if (can_seek()) description_.has_recovery_data |= skip_recovery_records(input_);
      if (std::optional<Record> record = read_record(input_)) return record;
    }
    if (!error_) {
      error_ = is_past_end_ ? Error(ErrorKind::kDamaged, "other data follows the end of the stream",
                                    {input_.position()})
                            : describe_bad_record(input_);
    }
    if (!context_.on_damage) return std::nullopt;
    damage_start_ = input_.position();
  }
  std::optional<Record> record = search_.next(input_);
  if (!record && input_.expects_more()) return std::nullopt;
  if (!record) weigh_damaged_end(*damage_start_);
  damage_start_.reset();
  return record;
}

void ChunkFeed::weigh_damaged_end(uint64_t damage) {
  if (!info_.frames || *info_.frames <= due_frame()) return;
  const DamagedEnd end = {.frames_before = frames_given(),
                          .bytes_before = damage,
                          .damaged_bytes = input_.position() - damage,
                          .block_frames = info_.chunk_frames};
  if (end.could_have_held(*info_.frames - due_frame())) {
    chunks_before_end_ = chunks_for(*info_.frames, info_);
  }
}

/// Goes on with the audio of a file that was appended to this one.
void ChunkFeed::join(const Record& start) {
  const StreamInfo next = read_start(start.body);
  if (next.format != info_.format) {
    throw Error(ErrorKind::kUnsupported,
                "a file of another format follows this one, which one output cannot follow");
  }
  error_ =
      Error(ErrorKind::kDamaged, "another .mochi file follows, of which only the audio is kept",
            error_ ? error_->position() : Position{start.position});
  earlier_frames_ = frames_given();
  info_ = next;
  due_ = 0;
  is_past_end_ = false;
  is_joined_ = true;
  description_.has_leftovers = true;
  description_.stored_checksum.clear();
}

/// Checks a chunk or the end against the stream so far. Any other record takes effect at once.
void ChunkFeed::hold(Record record) {
  if (!is_chunk_or_end(record.header.kind)) {
    if (!is_joined_) apply_side_record(record, description_);
    return;
  }
  const uint64_t number = record.header.number;
  // The second bound keeps a false number from asking for years of silence.
  constexpr uint64_t kLostWithoutTrace = 16;
  if (number < due_ || number > record.position / kSmallestRecord + kLostWithoutTrace) {
    reject("a record is out of place");
  }
  if (record.header.kind == RecordKind::kEnd) {
    const StreamEnd end = read_end(record.body);
    const uint64_t frames = end.info.frames.value_or(0);
    const bool last_was_whole = number == due_ && !info_.frames;
    if (!end.info.agrees_with(info_) || chunks_for(frames, info_) != number ||
        (last_was_whole && frames != due_frame())) {
      reject("the end record contradicts the stream");
    }
    info_.frames = frames;
    audio_hash_ = end.audio_hash;
    if (!is_joined_) set_checksum(end.audio_hash);
  } else {
    const uint64_t frames = frames_in_chunk(record.body, info_);
    const uint64_t end = number * info_.chunk_frames + frames;
    const bool is_short = frames < info_.chunk_frames;
    if (info_.frames && (is_short ? end != *info_.frames : end > *info_.frames)) {
      reject("a chunk contradicts the length of the stream");
    }
    if (is_short) info_.frames = end;
  }
  held_ = std::move(record);
}

/// `position` is that of the record that shows the loss.
FedChunk ChunkFeed::lost_chunk(uint64_t position) {
  if (!error_) error_ = Error(ErrorKind::kDamaged, "a chunk is missing", {position});
  FedChunk lost = pending_error();
  lost.frames =
      std::min<uint64_t>(info_.chunk_frames, info_.frames.value_or(UINT64_MAX) - due_frame());
  ++due_;
  return lost;
}

FedChunk ChunkFeed::pending_error() {
  const Error error = *std::exchange(error_, std::nullopt);
  const Position position = {error.position().byte, frames_given()};
  return {.position = position, .error = located(error, position)};
}

FedChunk ChunkFeed::release_chunk() {
  Record record = *std::exchange(held_, std::nullopt);
  FedChunk chunk = {{record.position, frames_given()},
                    frames_in_chunk(record.body, info_),
                    std::move(record.body)};
  ++due_;
  return chunk;
}

void ChunkFeed::seek_near(uint64_t frame) {
  due_ = seek_chunk(input_, first_chunk_position_, index_, frame / info_.chunk_frames);
  chunks_before_end_ = 0;
  held_.reset();
  error_.reset();
  is_past_end_ = ended_ = false;
}

}  // namespace mochi::dense
