#include "flac/encode/batch_scheduler.h"

#include <algorithm>
#include <utility>

#include "base/float_environment.h"
#include "flac/encode/block_size.h"

namespace mochi::flac {
namespace {

/// Samples of all channels in a batch: with its output, about what a second-level cache holds.
constexpr size_t kBatchSamples = size_t{128} << 10;
/// A live batch is one block of the usual size, or as many smaller ones as make up for it.
constexpr uint32_t kLiveBatchFrames = 4096;

/// The most whole units in `limit`, but at least one.
size_t whole_units(size_t limit, size_t unit) { return std::max<size_t>(limit / unit, 1) * unit; }

}  // namespace

BatchScheduler::BatchScheduler(const AudioFormat& format, std::optional<uint64_t> frames,
                               const Settings& settings, bool takes_md5, StreamContext& context,
                               Consumer consume)
    : format_(format),
      frames_(frames),
      settings_(settings),
      is_live_(context.is_live),
      batch_frames_(whole_units(is_live_ ? std::min(kLiveBatchFrames, live_samples(format))
                                         : kBatchSamples / format.channels,
                                settings.block_size)),
      consume_(std::move(consume)),
      batcher_(batch_frames_ * format.frame_bytes()),
      pipeline_(context.pool) {
  if (takes_md5) md5_.emplace(context.md5);
}

size_t BatchScheduler::preferred_frames() const {
  return is_live_ ? whole_units(live_samples(format_), batch_frames_) : batch_frames_;
}

void BatchScheduler::add(const Pcm& pcm) {
  frames_added_ += pcm.size() / format_.frame_bytes();
  const auto encode = [&] {
    batcher_.add(pcm, [&](Pcm batch) { queue(std::move(batch)); });
    // The end of a clip is still in the cache now, and can carry its hash.
    if (frames_added_ == frames_) queue_rest();
  };
  // Hashed piece by piece, so that a clip shorter than a batch is hashed with others.
  md5_ ? md5_->add_during(pcm, encode) : encode();
  if (is_live_) drain();
}

Md5Digest BatchScheduler::finish() {
  queue_rest();
  drain();
  return md5_ ? md5_->finish() : Md5Digest{};
}

void BatchScheduler::queue(Pcm pcm) {
  if (std::exchange(settings_.adapts_block_size, false)) {
    const DefaultFloatEnvironment environment;
    settings_.block_size = suitable_block_size(pcm.bytes(), format_, settings_.block_size);
  }
  const size_t samples = pcm.size() / format_.frame_bytes();
  pipeline_.push({.format = &format_,
                  .settings = &settings_,
                  .first_sample = next_sample_,
                  .pcm = std::move(pcm)});
  next_sample_ += samples;
  while (pipeline_.full()) consume_(pipeline_.pop());
}

void BatchScheduler::queue_rest() {
  if (Pcm rest = batcher_.take_rest(); !rest.empty()) queue(std::move(rest));
}

void BatchScheduler::drain() {
  while (!pipeline_.empty()) consume_(pipeline_.pop());
}

}  // namespace mochi::flac
