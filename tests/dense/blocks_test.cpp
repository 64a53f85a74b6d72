// The blocks of the stored method suit the audio.
#include <algorithm>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "dense/chunk/levels.h"
#include "dense/stored/block_planner.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

/// The median length of the blocks for a resonance whose pitch jumps every `period` frames.
size_t usual_block_for(size_t period) {
  dense::Planes planes(1, 32768, 16);
  std::mt19937 dice(1);
  double last = 0;
  double second_last = 0;
  for (size_t i = 0; i < planes.frames(); ++i) {
    const double pitch = 0.3 + 0.5 * static_cast<double>(i / period * 3 % 5);
    const double noise = static_cast<double>(dice() % 201) - 100;
    second_last = std::exchange(last, 1.9 * std::cos(pitch) * last - 0.9 * second_last + noise);
    planes[0][i] = static_cast<int32_t>(last);
  }
  std::vector<size_t> sizes;
  for (const dense::PlannedBlock& block :
       dense::plan_blocks({planes[0], {}, planes.bits()}, dense::find_level(5).effort)) {
    sizes.push_back(block.stretch.size());
  }
  std::ranges::sort(sizes);
  return sizes[sizes.size() / 2];
}

TEST_CASE("blocks are as long as the audio stays the same") {
  CHECK(usual_block_for(32768) >= 16000);
  CHECK(usual_block_for(4096) == 4096);
  CHECK(usual_block_for(512) == 512);
}

}  // namespace
}  // namespace mochi::test
