// Giving a FLAC or .mochi file other metadata, without encoding it again.
#pragma once

#include "audio/audio_stream.h"
#include "base/input.h"
#include "system/files.h"

namespace mochi::cli {

struct RetagOptions {
  /// Writes over the header where there is room, which a power cut could tear. Otherwise a whole
  /// new file is renamed over the old one, and no interruption can leave half of each.
  bool may_patch = false;
  bool keeps_times = false;
};

/// `input` reads `file` from its start, and `metadata` is an edit of its `stored_metadata`.
void retag(const fs::path& path, InputFile& file, Input& input, const Metadata& metadata,
           const RetagOptions& options, StreamContext& context);

}  // namespace mochi::cli
