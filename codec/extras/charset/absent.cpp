#include "metadata/code_pages.h"

namespace mochi {

std::optional<std::string> from_code_page(std::string_view /*text*/,
                                          const std::string& /*charset*/) {
  return std::nullopt;
}

std::optional<std::string> detect_code_page(std::string_view /*text*/) { return std::nullopt; }

}  // namespace mochi
