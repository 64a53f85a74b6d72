// The records that hold what is not audio. Each replaces any earlier one of its kind, which is how
// a writer adds what a pipe shows only at its end.
#pragma once

#include <optional>

#include "audio/audio_stream.h"
#include "base/xxh3.h"
#include "dense/file/file_writer.h"

namespace mochi::dense {

/// Writes a side record whenever its contents differ from what was last written.
class SideRecordWriter {
 public:
  explicit SideRecordWriter(FileWriter& out) : out_(out) {}

  void update(const Metadata& metadata);
  void update(const std::optional<Envelope>& envelope);
  bool has_envelope() const { return envelope_.has_value(); }

 private:
  void write_if_changed(RecordKind kind, const BodyPieces& body, uint64_t& written_hash);

  FileWriter& out_;
  // Of the bodies last written. Pictures can be too large to keep a copy for comparing.
  uint64_t tags_hash_ = Xxh3().value();
  uint64_t blocks_hash_ = Xxh3().value();
  std::optional<Envelope> envelope_;
};

/// For any record but a chunk, the start or the end. Passes over optional ones that it does not
/// know, and throws kUnsupported for required ones.
void apply_side_record(const Record& record, Description& description);

}  // namespace mochi::dense
