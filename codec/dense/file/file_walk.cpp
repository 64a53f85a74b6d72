#include "dense/file/file_walk.h"

#include <algorithm>
#include <utility>

#include "dense/chunk/chunk.h"
#include "dense/rows/fields.h"

namespace mochi::dense {
namespace {

Record require_record(Input& input) {
  std::optional<Record> record = read_record(input);
  if (!record) throw describe_bad_record(input);
  return std::move(*record);
}

}  // namespace

Error located(const Error& error, Position position) {
  return error.kind() == ErrorKind::kIo ? error : Error(error.kind(), error.what(), position);
}

void skip_signature(Input& input) {
  if (!starts_with(input.peek(kSignature.size()), kSignature)) {
    throw Error(ErrorKind::kDamaged, "the .mochi signature is missing", {.byte = input.position()});
  }
  input.skip(kSignature.size());
}

StreamInfo read_start_record(Input& input) {
  const Record record = require_record(input);
  try {
    if (record.header.kind != RecordKind::kStart) reject("the start record is missing");
    return read_start(record.body);
  } catch (const Error& error) {
    throw located(error, {.byte = record.position});
  }
}

/// The end record's size varies only with the length of its number, so each possible size is tried.
std::optional<StreamEnd> find_end(Input& input) {
  const uint64_t size = input.size().value_or(0);
  constexpr size_t kAfterHeader = kEndBodyBytes + kRecordChecksumBytes;
  for (size_t length = kSmallestRecord + kEndBodyBytes;
       length <= std::min<uint64_t>(kLargestRecordHeader + kAfterHeader, size); ++length) {
    input.seek(size - length);
    const std::optional<Record> record = read_record(input);
    if (!record || record->header.kind != RecordKind::kEnd || !input.at_end()) continue;
    input.seek(record->position);
    try {
      return read_end(record->body);
    } catch (const Error&) {
      break;  // It is reported when a reader gets there.
    }
  }
  return std::nullopt;
}

StreamEnd walk_records(Input& input, const StreamInfo& info,
                       const std::function<void(const Record&)>& visit) {
  for (uint64_t chunks = 0, frames = 0;;) {
    const Position position = {input.position(), frames};
    try {
      const Record record = require_record(input);
      if (record.header.number != chunks) reject("a record is out of place");
      if (record.header.kind == RecordKind::kEnd) {
        const StreamEnd end = read_end(record.body);
        if (!end.info.agrees_with(info) || end.info.frames != frames) {
          reject("the end record contradicts the stream");
        }
        if (!input.at_end()) reject("other data follows the end of the stream");
        return end;
      }
      if (record.header.kind == RecordKind::kChunk) {
        if (frames != chunks++ * info.chunk_frames) reject("a chunk follows the last one");
        frames += frames_in_chunk(record.body, info);
      }
      visit(record);
    } catch (const Error& error) {
      throw located(error, position);
    }
  }
}

}  // namespace mochi::dense
