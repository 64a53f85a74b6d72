#include "dense/file/file_writer.h"

#include <utility>

#include "dense/file/index.h"

namespace mochi::dense {

FileWriter::FileWriter(Sink& sink, const StreamInfo& info) : sink_(sink) {
  put(as_bytes(kSignature));
  write(RecordKind::kStart, write_start(info));
}

void FileWriter::write(RecordKind kind, ByteView body) {
  write(kind, [body](const PieceSink& out) { out(body); });
}

void FileWriter::write(RecordKind kind, const BodyPieces& body) {
  constexpr size_t kGatheredBytes = size_t{64} << 10;  // Small pieces are not worth a write each.
  Bytes gathered;
  write_record(kind, chunks_, body, [&](ByteView piece) {
    if (gathered.size() + piece.size() <= kGatheredBytes) return append(gathered, piece);
    put(std::exchange(gathered, {}));
    put(piece);
  });
  put(gathered);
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
  if (!bytes.empty()) sink_.write(bytes);
  position_ += bytes.size();
}

}  // namespace mochi::dense
