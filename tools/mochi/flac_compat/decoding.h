#pragma once

#include "flac_compat/options/request.h"

namespace mochi::cli::flac_compat {

/// Decodes or tests as flac does, and returns the status of the batch.
int run_decoding(const Request& request);

}  // namespace mochi::cli::flac_compat
