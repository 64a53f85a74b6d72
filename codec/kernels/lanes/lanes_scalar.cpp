#include <algorithm>
#include <bit>

#include "kernels/lanes/lanes.h"
#include "mochi/codes/byte_order.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {

void read_rice_lane(RiceLanes& lanes, size_t lane, std::span<Row> rows) {
  const uint32_t parameter = lanes.parameter[lane];
  uint32_t position = lanes.position[lane];
  const auto peek = [&position, bytes = lanes.bytes] {
    return codes::load_unsigned(bytes + position / 8, 8, codes::ByteOrder::kBig) << position % 8;
  };
  for (Row& row : rows) {
    uint64_t quotient = 0;
    uint64_t window = peek();
    for (; window >> 40 == 0; window = peek()) {  // Until 24 zeros, the stop and 31 bits all show.
      position += 24;
      quotient += 24;
    }
    const int zeros = std::countl_zero(window);
    const uint64_t folded =
        (quotient + zeros) << parameter | window << zeros << 1 >> 1 >> (63 - parameter);
    row[lane] = codes::unfold(static_cast<uint32_t>(folded));
    position =
        folded < UINT32_MAX ? std::min(position + zeros + 1 + parameter, lanes.end) : lanes.end;
  }
  lanes.position[lane] = position;
}

namespace {

void read_rice(RiceLanes& lanes, std::span<Row> rows) {
  for (size_t lane = 0; lane < kLaneCount; ++lane) read_rice_lane(lanes, lane, rows);
}

void any_restore(const PredictorLanes& lanes, std::span<Row> rows) {
  for (Row& row : rows) {
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      int64_t sum = 0;
      for (int j = 0; j < lanes.order; ++j) {
        sum += int64_t{lanes.coefficients[j][lane]} * (&row)[-1 - j][lane];
      }
      row[lane] = static_cast<int32_t>(row[lane] + (sum >> lanes.shift[lane]));
    }
  }
}

void scatter(std::span<const Row> rows, size_t lanes, int32_t* planes, size_t stride) {
  for (size_t lane = 0; lane < lanes; ++lane) {
    for (size_t i = 0; i < rows.size(); ++i) planes[lane * stride + i] = rows[i][lane];
  }
}

}  // namespace

template <>
LaneKernels lane_kernels<Tier::kScalar>() {
  return {read_rice, any_restore, any_restore, scatter};
}

}  // namespace mochi::kernels
