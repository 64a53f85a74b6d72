#pragma once

#include <cstdint>
#include <vector>

#include "dense/chunk/stream_info.h"
#include "dense/file/record.h"
#include "mochi/io.h"

namespace mochi::dense {

/// Writes the records of one file, and closes it with the index of its chunks.
class FileWriter {
 public:
  FileWriter(Sink& sink, const StreamInfo& info);

  uint64_t chunks() const { return chunks_; }

  void write(RecordKind kind, ByteView body);
  void write(RecordKind kind, const BodyPieces& body);
  /// A chunk that `frame_record` has given the next number.
  void write_framed_chunk(ByteView record);
  void finish(const StreamInfo& info, uint64_t audio_hash);

 private:
  void put(ByteView bytes);

  Sink& sink_;
  uint64_t position_ = 0;
  uint64_t chunks_ = 0;
  uint64_t end_of_chunks_ = 0;
  std::vector<uint64_t> chunk_positions_;
};

}  // namespace mochi::dense
