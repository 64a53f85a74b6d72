#pragma once

#include <functional>

#include "dense/chunk/stream_info.h"
#include "dense/file/record.h"

namespace mochi::dense {

/// Gives an error from inside a record the position of that record.
Error located(const Error& error, Position position);

/// Throws unless the signature comes next, and passes over it.
void skip_signature(Input& input);
/// Reads the record that follows the signature.
StreamInfo read_start_record(Input& input);

/// Reads the end record from the last bytes of a file that can seek, and leaves the input at it.
std::optional<StreamEnd> find_end(Input& input);

/// Visits every record between the start record, which was just read, and the end record, which it
/// returns. It stops at the first damage to them or their order, but decodes no chunk.
StreamEnd walk_records(Input& input, const StreamInfo& info,
                       const std::function<void(const Record&)>& visit);

}  // namespace mochi::dense
