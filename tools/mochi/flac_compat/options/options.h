#pragma once

#include <span>
#include <string>

#include "flac_compat/options/request.h"

namespace mochi::cli::flac_compat {

struct Option {
  char letter;  ///< 0 if there is only the name.
  const char* name;
  const char* value;  ///< A placeholder, or null if it takes none.
  /// Null if the option is refused, and `help` then says why.
  void (*apply)(Request&, const std::string& value);
  const char* help;
};

/// Every option of flac 1.4 and 1.5, and --charset.
std::span<const Option> options();

}  // namespace mochi::cli::flac_compat
