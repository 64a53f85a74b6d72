#pragma once

#include "api/engine/edit.h"
#include "system/files.h"

namespace mochi::cli {

struct RetagOptions {
  /// Writes over the header where there is room, which a power cut could tear. Otherwise a whole
  /// new file is renamed over the old one, and no interruption can leave half of each.
  bool may_patch = false;
  bool keeps_times = false;
};

/// Carries out an edit of `file` where that lies, at `path`.
void retag(const fs::path& path, const InputFile& file, const Edit& edit,
           const RetagOptions& options, StreamContext& context);

}  // namespace mochi::cli
