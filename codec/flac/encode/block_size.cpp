#include "flac/encode/block_size.h"

#include <algorithm>
#include <cmath>

#include "base/buffer.h"
#include "kernels/kernels.h"
#include "predict/quick_log2.h"

namespace mochi::flac {
namespace {

/// By how many bits the level of the first channel's second difference moves from one run of 1024
/// samples to the next, on average. Held notes are below 0.4, and speech is from 0.5 to 1.8.
float restlessness(ByteView pcm, const AudioFormat& format) {
  constexpr size_t kRun = 1024;
  constexpr size_t kLead = 16;  // Differences read a little before the run.
  const kernels::Kernels& kernels = kernels::active();
  Buffer<int32_t> planes(kLead + kRun * format.channels);
  int32_t* const first = planes.data() + kLead;
  float moves = 0;
  size_t count = 0;
  float last_level = 0;
  for (const size_t size = kRun * format.frame_bytes(); pcm.size() >= size;
       pcm = pcm.subspan(size)) {
    kernels.pcm.deinterleave(pcm.data(), {kRun, format.channels, format.sample_bytes(), kRun},
                             first);
    std::fill_n(planes.data(), kLead, *first);
    float sum = 0;
    kernels.block.run_sums({first, kRun}, 2, kRun, &sum);
    if (sum < kRun) continue;  // Silence says nothing of the audio around it.
    const float level = predict::quick_log2(sum);
    if (count++ > 0) moves += std::abs(level - last_level);
    last_level = level;
  }
  return count > 1 ? moves / static_cast<float>(count - 1) : 0;
}

}  // namespace

uint32_t suitable_block_size(ByteView pcm, const AudioFormat& format, uint32_t usual) {
  // Blocks of about 50 ms make speech up to 3% smaller, and held notes as much larger. Stereo at
  // the usual rates gains at most 1%, which is not worth twice the fitting.
  constexpr float kRestless = 0.55f;
  const bool is_low_rate = format.rate <= 24000;
  const bool may_be_speech = is_low_rate || (format.channels == 1 && format.rate <= 48000);
  if (!may_be_speech || restlessness(pcm, format) < kRestless) return usual;
  return is_low_rate ? usual / 4 : usual / 2;
}

}  // namespace mochi::flac
