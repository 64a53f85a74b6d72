// The records that hold what is not audio. Each replaces any earlier one of its kind, which is how
// a writer adds what a pipe shows only at its end.
#pragma once

#include <optional>

#include "audio/audio_stream.h"
#include "dense/file/file_writer.h"

namespace mochi::dense {

/// Each writes the records, if any, that take a reader from `before` to `after`.
void write_metadata_change(FileWriter& out, const Metadata& before, const Metadata& after);
void write_envelope_change(FileWriter& out, const std::optional<Envelope>& before,
                           const std::optional<Envelope>& after);

/// For any record but a chunk, the start or the end. Passes over optional ones that it does not
/// know, and throws kUnsupported for required ones.
void apply_side_record(const Record& record, Description& description);

}  // namespace mochi::dense
