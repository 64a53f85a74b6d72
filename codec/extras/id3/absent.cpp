#include "containers/tags/id3_keys.h"

namespace mochi::containers {

std::optional<std::vector<Id3Field>> read_id3_fields(std::string_view /*id*/, ByteView /*body*/) {
  return std::nullopt;
}

Bytes write_id3_frame(const std::string& /*key*/, const std::vector<std::string_view>& /*values*/) {
  return {};
}

Bytes inflate_id3_frame(ByteView /*body*/) { return {}; }

std::optional<std::string> id3v1_genre(uint8_t /*number*/) { return std::nullopt; }

}  // namespace mochi::containers
