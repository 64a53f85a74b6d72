// docs/format.md: Start.
#pragma once

#include <optional>

#include "reference/fields.h"

namespace mochi::reference {

enum class Type : uint8_t { kInteger, kFloat, kALaw, kMuLaw };

struct Start {
  Type type = Type::kInteger;
  int bits = 0;
  size_t channels = 0;
  uint32_t rate = 0;
  size_t chunk_frames = 0;
  std::optional<uint32_t> mask{};
  std::optional<uint64_t> length{};

  int sample_bytes() const { return (bits + 7) / 8; }
  bool operator==(const Start&) const = default;
};

Start read_start(Fields& in);

}  // namespace mochi::reference
