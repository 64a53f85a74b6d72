#include "dense/dense.h"
#include "dense/file/file_walk.h"
#include "dense/file/side_records.h"

namespace mochi::dense {

void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata) {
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
      default: require_optional(kind); return file.write(kind, record.body);
    }
  });
  file.finish(end.info, end.audio_hash);
}

}  // namespace mochi::dense
