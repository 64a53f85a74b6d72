#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace mochi::cli {

using Json = nlohmann::ordered_json;

/// One line of ASCII, so that no text from a file can act on a terminal. Bytes that are not UTF-8
/// become U+FFFD.
inline std::string json_line(const Json& json) {
  return json.dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + '\n';
}

}  // namespace mochi::cli
