// Each container's own way to hold tags. The writers give no bytes if there is nothing to hold.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"
#include "containers/tags/tag_collector.h"

namespace mochi::containers {

struct TagChunk {
  std::string_view id;
  Bytes body;
};

/// The body of WAV's `LIST` chunk of type `INFO`.
void read_info_list(ByteView body, ByteOrder order, TagCollector& tags);
Bytes write_info_list(const ValuesByKey& tags);

/// AIFF's `NAME`, `AUTH`, `(c) ` and `ANNO`. Any other chunk is ignored.
void read_aiff_text(std::string_view id, ByteView body, TagCollector& tags);
std::vector<TagChunk> write_aiff_text(const ValuesByKey& tags);

/// The body of CAF's `info` chunk.
void read_caf_info(ByteView body, TagCollector& tags);
Bytes write_caf_info(const ValuesByKey& tags);

/// What lies between AU's header and its audio: lines of KEY=value, or else a comment.
void read_au_annotation(ByteView annotation, TagCollector& tags);
Bytes write_au_annotation(const ValuesByKey& tags);

}  // namespace mochi::containers
