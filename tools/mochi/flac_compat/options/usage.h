#pragma once

#include <string>

#include "mochi/error.h"

namespace mochi::cli::flac_compat {

inline void refuse_if(bool is_wrong, const std::string& cause) {
  if (is_wrong) throw Error(ErrorKind::kUsage, cause);
}

}  // namespace mochi::cli::flac_compat
