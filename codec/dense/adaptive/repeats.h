#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::dense::adaptive {

/// For each block of frames, how many frames earlier the audio sounded alike, or 0. Music made of
/// samples and loops repeats itself over spans far beyond the reach of a lattice.
struct Repeats {
  static constexpr size_t kBlockFrames = 1024;

  std::vector<uint32_t> lags;

  static Repeats none(size_t frames) {
    return {std::vector<uint32_t>((frames + kBlockFrames - 1) / kBlockFrames)};
  }
  static Repeats read(codes::BitReader& in, size_t frames);
  void write(codes::BitWriter& out) const;

  /// The predictor looks a frame to either side of the repeat, and both must be in the past.
  static constexpr bool reachable(size_t lag, size_t block) {
    return lag >= 2 && lag < block * kBlockFrames;
  }
};

}  // namespace mochi::dense::adaptive
