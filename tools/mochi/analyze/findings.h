// What the samples themselves show: bits, channels and stretches that hold nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"
#include "mochi/audio.h"

namespace mochi::cli {

struct Finding {
  std::string_view kind;  ///< For programs.
  std::string text;
};

class SampleSurvey {
 public:
  explicit SampleSurvey(const AudioFormat& format);

  /// Whole frames.
  void add(ByteView pcm);
  uint64_t frames() const { return frames_; }
  std::vector<Finding> findings() const;

 private:
  /// The coarsest binary grid that holds all floating-point samples so far.
  struct FloatGrid {
    int lowest_bit = INT32_MAX;  // Each sample is a multiple of 2 to this power.
    double least = 0;
    double most = 0;
    bool is_finite = true;
    bool fits_single = true;

    void add(double sample);
    int bits() const;
  };

  void add_frame();
  bool is_silence(uint64_t sample) const;
  void match_channels();
  std::optional<Finding> unused_bits() const;
  std::optional<Finding> float_precision() const;
  std::optional<Finding> silence() const;
  std::optional<Finding> silent_channels() const;
  std::vector<Finding> identical_channels() const;

  AudioFormat format_;
  uint64_t shortest_silence_;
  uint64_t frames_ = 0;
  std::vector<uint64_t> frame_;  // The bits of each channel's sample.
  std::vector<uint8_t> sounds_;  // Whether each channel has been anything but silent.
  std::vector<uint16_t> twins_;  // For each channel, the first that has equalled it throughout.
  uint64_t bits_in_use_ = 0;
  FloatGrid grid_;
  uint64_t silent_run_ = 0;
  uint64_t silent_frames_ = 0;
};

}  // namespace mochi::cli
