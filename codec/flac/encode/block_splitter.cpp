#include "flac/encode/block_splitter.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mochi::flac {
namespace {

/// A header with a sample number, a footer, and the padding between on average.
constexpr double kFrameOverheadBits = 8 * (9 + 2) + 4;

/// Which split is best hardly depends on the slowest refinements.
Effort for_searching(Effort effort) {
  effort.newton_steps = 0;
  effort.run_passes = std::min(effort.run_passes, 1);
  effort.tolerance = std::max(effort.tolerance, 0.15f);
  effort.exact_rice = false;
  effort.stereo = std::min(effort.stereo, StereoSearch::kFitLikely);
  return effort;
}

}  // namespace

BlockSplitter::BlockSplitter(const AudioFormat& format, const Settings& settings)
    : frame_bytes_(format.frame_bytes()),
      starts_(settings.effort.block_starts),
      encoder_(format, for_searching(settings.effort)) {
  const uint32_t largest = settings.block_size / kSmallest;
  for (uint32_t length = 1; length <= largest; length *= 2) {
    lengths_.push_back(length);
    if (starts_ > 1 && length > 1 && length * 3 / 2 <= largest) lengths_.push_back(length * 3 / 2);
  }
}

/// A shortest path from the first sample to the last, whose edges are the blocks worth trying.
std::vector<uint32_t> BlockSplitter::split(ByteView pcm) {
  const size_t samples = pcm.size() / frame_bytes_;
  const size_t units = (samples + kSmallest - 1) / kSmallest;
  struct Path {
    double bits = INFINITY;
    size_t last_start = 0;
  };
  std::vector<Path> best(units + 1);
  best[0].bits = 0;
  const auto sample_at = [&](size_t unit) { return std::min(unit * kSmallest, samples); };
  for (size_t start = 0; start < units; ++start) {
    for (const uint32_t length : lengths_) {
      if (start % std::max(1u, std::bit_ceil(length) / starts_) != 0) continue;
      const size_t end = std::min(start + length, units);
      const size_t size = sample_at(end) - sample_at(start);
      const double bits =
          best[start].bits + kFrameOverheadBits +
          encoder_.plan(pcm.subspan(sample_at(start) * frame_bytes_, size * frame_bytes_));
      if (bits < best[end].bits) best[end] = {bits, start};
      if (end == units) break;
    }
  }
  std::vector<uint32_t> sizes;
  for (size_t end = units; end > 0; end = best[end].last_start) {
    sizes.push_back(static_cast<uint32_t>(sample_at(end) - sample_at(best[end].last_start)));
  }
  std::reverse(sizes.begin(), sizes.end());
  return sizes;
}

}  // namespace mochi::flac
