#include "dense/adaptive/repeats.h"

#include <bit>

#include "mochi/error.h"

namespace mochi::dense::adaptive {
namespace {

int lag_width(size_t block) { return std::bit_width(block * Repeats::kBlockFrames); }

}  // namespace

Repeats Repeats::read(codes::BitReader& in, size_t frames) {
  Repeats repeats = none(frames);
  for (size_t block = 1; block < repeats.lags.size(); ++block) {
    const uint64_t lag = in.read(1) != 0 ? in.read(lag_width(block)) : repeats.lags[block - 1];
    if (lag != 0 && !reachable(lag, block)) {
      throw Error(ErrorKind::kDamaged, "a repeat lies outside its chunk");
    }
    repeats.lags[block] = static_cast<uint32_t>(lag);
  }
  return repeats;
}

void Repeats::write(codes::BitWriter& out) const {
  for (size_t block = 1; block < lags.size(); ++block) {
    const bool changes = lags[block] != lags[block - 1];
    out.write(changes, 1);
    if (changes) out.write(lags[block], lag_width(block));
  }
}

}  // namespace mochi::dense::adaptive
