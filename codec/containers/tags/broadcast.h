// What field recorders write into a Broadcast Wave file: `bext` (EBU Tech 3285) and `iXML`.
#pragma once

#include "base/bytes.h"
#include "containers/tags/tag_collector.h"

namespace mochi::containers {

/// The time reference alone, so that it can rank above the other fields.
void read_bext_time(ByteView body, TagCollector& tags);
/// The keys are the names that ffmpeg takes to write these fields.
void read_bext(ByteView body, TagCollector& tags);
/// No bytes without a time reference, as the chunk has no way to leave that out.
Bytes write_bext(const Metadata& metadata);

void read_ixml(ByteView body, TagCollector& tags);

}  // namespace mochi::containers
