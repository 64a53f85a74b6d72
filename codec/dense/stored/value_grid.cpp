#include "dense/stored/value_grid.h"

#include <utility>

namespace mochi::dense {

ValueGrid::ValueGrid(ValueSet set) : set_(std::move(set)) {
  const std::span<const int32_t> members = set_.values();
  const int64_t lowest = members.front();
  // The table must not be much more work than reading the set was.
  const auto largest_table = static_cast<int64_t>(std::min<size_t>(512 * members.size(), 1 << 17));
  if (members.back() - lowest >= largest_table) return;
  for (size_t rank = 0; rank < members.size(); ++rank) {
    const int64_t next = members[std::min(rank + 1, members.size() - 1)];
    ranks_.resize(((members[rank] + next) >> 1) - lowest + 1, static_cast<uint16_t>(rank));
  }
}

uint32_t ValueGrid::search_nearest(int32_t value) const {
  const uint32_t above = set_.rank(value);
  if (above == 0) return 0;
  const int64_t middle = (int64_t{set_.value(above - 1)} + set_.value(above)) >> 1;
  return value <= middle ? above - 1 : above;
}

}  // namespace mochi::dense
