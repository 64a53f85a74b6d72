#include "dense/file/file_writer.h"

#include "dense/file/index.h"

namespace mochi::dense {

FileWriter::FileWriter(Sink& sink, const StreamInfo& info) : sink_(sink) {
  put(as_bytes(kSignature));
  write(RecordKind::kStart, write_start(info));
}

void FileWriter::write(RecordKind kind, ByteView body) {
  if (body.size() > kLargestRecordBody) {
    throw Error(ErrorKind::kUnsupported, "the metadata is too large for a .mochi file");
  }
  put(frame_record(kind, chunks_, body));
}

void FileWriter::write_framed_chunk(ByteView record) {
  if (chunks_++ < kMaxIndexedChunks) chunk_positions_.push_back(position_);
  put(record);
  end_of_chunks_ = position_;
}

void FileWriter::finish(const StreamInfo& info, uint64_t audio_hash) {
  if (chunks_ > 1) write(RecordKind::kIndex, write_index(chunk_positions_));
  const uint64_t trailing_bytes = chunks_ > 0 ? position_ - end_of_chunks_ : 0;
  write(RecordKind::kEnd, write_end({info, audio_hash, trailing_bytes}));
}

void FileWriter::put(ByteView bytes) {
  sink_.write(bytes);
  position_ += bytes.size();
}

}  // namespace mochi::dense
