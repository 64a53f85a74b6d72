#include "dense/dense.h"
#include "dense/file/file_walk.h"
#include "dense/file/side_records.h"

namespace mochi::dense {

void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata, bool drops_envelope) {
  skip_signature(input);
  const StreamInfo info = read_start_record(input);
  FileWriter file(sink, info);
  SideRecordWriter(file).update(metadata);
  const StreamEnd end = walk_records(input, info, [&](const Record& record) {
    switch (const RecordKind kind = record.header.kind) {
      case RecordKind::kChunk:
        return file.write_framed_chunk(frame_record(kind, file.chunks(), record.body));
      case RecordKind::kIndex:
      case RecordKind::kTags:
      case RecordKind::kBlocks: return;
      case RecordKind::kEnvelopeHead:
      case RecordKind::kEnvelopeTail:
      case RecordKind::kRecovery:
        if (drops_envelope) return;
        [[fallthrough]];
      default: require_optional(kind); return file.write(kind, record.body);
    }
  });
  file.finish(end.info, end.audio_hash);
}

uint64_t chunk_bytes(Input& input) {
  skip_signature(input);
  uint64_t bytes = 0;
  walk_records(input, read_start_record(input), [&](const Record& record) {
    if (record.header.kind == RecordKind::kChunk) bytes += record.header.record_size();
  });
  return bytes;
}

}  // namespace mochi::dense
