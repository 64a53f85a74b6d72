// The reading thread's half of decoding: from the records of a file to its chunks in order, with
// what is lost marked as such.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "audio/audio_stream.h"
#include "dense/chunk/stream_info.h"
#include "dense/file/record.h"

namespace mochi::dense {

/// A chunk to decode; or an error, which may stand in for a chunk.
struct FedChunk {
  Position position;  ///< Both the byte and the frame are set.
  size_t frames = 0;
  Buffer<uint8_t> body{};
  std::optional<Error> error{};
};

class ChunkFeed {
 public:
  /// Reads up to the first chunk and, in a file that can seek, what follows the last.
  ChunkFeed(Input& input, StreamContext& context);

  const StreamInfo& info() const { return info_; }
  /// What the start or the end of the file says.
  std::optional<uint64_t> stated_frames() const { return stated_frames_; }
  /// Whether another file has followed the first. `info` is then that of the latest.
  bool is_joined() const { return is_joined_; }
  /// Complete but for the length, which the reader fills in.
  Description& description() { return description_; }
  const Description& description() const { return description_; }
  /// Known once `next` has come to an intact end.
  std::optional<uint64_t> audio_hash() const { return audio_hash_; }

  /// Whether reading goes on after this error.
  bool passes_over(const Error& error) const {
    return error.kind() == ErrorKind::kDamaged && context_.on_damage;
  }

  /// Nothing at the end, or while the input expects more.
  std::optional<FedChunk> next();

  bool can_seek() const { return input_.size().has_value() && !is_joined_; }
  /// Makes `next` go on from the chunk that holds `frame`, or from one before it.
  void seek_near(uint64_t frame);

 private:
  void read_start_or_its_copy();
  void read_leading_records();
  void read_trailing_records();

  uint64_t due_frame() const { return due_ * info_.chunk_frames; }
  bool wants_record() const { return !held_ && !ended_ && (!error_ || passes_over(*error_)); }
  uint64_t frames_given() const;
  void set_checksum(uint64_t audio_hash);
  bool take_record();
  std::optional<Record> next_record();
  void weigh_damaged_end(uint64_t damage);
  void hold(Record record);
  void join(const Record& start);
  FedChunk lost_chunk(uint64_t position);
  FedChunk pending_error();
  FedChunk release_chunk();

  Input& input_;
  StreamContext& context_;
  StreamInfo info_;
  std::optional<uint64_t> stated_frames_;
  Description description_;
  uint64_t first_chunk_position_ = 0;
  std::vector<uint64_t> index_;
  std::optional<uint64_t> audio_hash_;

  RecordSearch search_;
  uint64_t due_ = 0;            // The number of the next chunk.
  std::optional<Record> held_;  // A chunk or the end, which waits while lost chunks are given.
  std::optional<Error> error_;  // The first one since the last chunk was given.
  // If damage hides the end: how many chunks to give, silent if lost.
  uint64_t chunks_before_end_ = 0;
  std::optional<uint64_t> damage_start_;  // Set while the search for a record goes on.
  bool is_past_end_ = false;              // The end record was read.
  bool is_joined_ = false;
  uint64_t earlier_frames_ = 0;  // Those of the files that this one is joined to.
  bool ended_ = false;
};

}  // namespace mochi::dense
