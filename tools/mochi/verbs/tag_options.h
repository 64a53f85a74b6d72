#pragma once

#include "api/engine/metadata_edit.h"
#include "system/command_line.h"

namespace mochi::cli {

/// Declares -T and --picture, which `encode`, `split` and `tag` share.
void declare_additions(CommandLine& line, MetadataEdit& edit);

}  // namespace mochi::cli
