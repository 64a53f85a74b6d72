#include "dense/anatomy.h"

#include "dense/file/file_walk.h"

namespace mochi::dense {

FileAnatomy dissect(Input& input, const std::function<void(const ChunkAnatomy&)>& visit) {
  const uint64_t start = input.position();
  skip_signature(input);
  const StreamInfo info = read_start_record(input);
  FileAnatomy file;
  const auto count_record = [&](const Record& record) {
    const RecordHeader& header = record.header;
    if (header.kind == RecordKind::kChunk) {
      ChunkAnatomy chunk = {
          record.position, header.number * info.chunk_frames, header.record_size(), {}, {}};
      chunk.audio = decode_chunk(record.body, info, &chunk.contents);
      file.chunk_bytes += chunk.bytes;
      visit(chunk);
    } else if (header.kind != RecordKind::kIndex) {
      require_optional(header.kind);
      file.metadata_bytes += header.record_size();
    }
  };
  file.info = walk_records(input, info, count_record).info;
  file.framing_bytes = input.position() - start - file.chunk_bytes - file.metadata_bytes;
  return file;
}

}  // namespace mochi::dense
