#pragma once

#include <string>

#include "flac_compat/options/request.h"

namespace mochi::cli::flac_compat {

/// If it throws, `request` holds the options before the mistake.
void parse(Arguments arguments, Request& request);

std::string help();

}  // namespace mochi::cli::flac_compat
