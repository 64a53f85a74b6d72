#pragma once

#include <algorithm>
#include <bitset>
#include <optional>
#include <vector>

#include "base/bytes.h"
#include "libflac/common/interface.h"

namespace mochi::libflac {

/// Which metadata blocks the client wants to be given.
class MetadataFilter {
 public:
  static constexpr size_t kIdBytes = 4;

  void set_all(bool is_wanted) {
    is_wanted ? types_.set() : types_.reset();
    exceptions_.clear();
  }

  void set_type(size_t type, bool is_wanted) {
    types_[type] = is_wanted;
    if (type == FLAC__METADATA_TYPE_APPLICATION) exceptions_.clear();
  }

  void set_application(const uint8_t* id, bool is_wanted) {
    if (types_[FLAC__METADATA_TYPE_APPLICATION] != is_wanted) {
      exceptions_.emplace_back(id, id + kIdBytes);
    }
  }

  /// `id` is the start of the body, which counts only in an application block.
  bool wants(size_t type, ByteView id) const {
    const auto is_id = [id](const Bytes& listed) { return std::ranges::equal(listed, id); };
    return types_[type] !=
           (type == FLAC__METADATA_TYPE_APPLICATION && std::ranges::any_of(exceptions_, is_id));
  }

 private:
  std::bitset<FLAC__MAX_METADATA_TYPE_CODE + 2> types_{1u << FLAC__METADATA_TYPE_STREAMINFO};
  std::vector<Bytes> exceptions_;  // IDs that are treated unlike other application blocks.
};

struct DecoderSettings {
  bool checks_md5 = false;
  bool follows_chain = false;
  std::optional<int> ogg_serial;
  MetadataFilter filter;
};

}  // namespace mochi::libflac
