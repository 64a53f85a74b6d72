#include "analyze/findings.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "report/words.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

/// Counts from 1, and does not list hundreds.
std::string channel_list(std::span<const size_t> channels) {
  constexpr size_t kMostListed = 12;
  std::vector<std::string> names;
  for (const size_t channel : channels.first(std::min(channels.size(), kMostListed))) {
    names.push_back(std::to_string(channel + 1));
  }
  if (channels.size() > kMostListed) {
    names.push_back(counted(channels.size() - kMostListed, "other"));
  }
  return (channels.size() == 1 ? "Channel " : "Channels ") + listed(names);
}

}  // namespace

void SampleSurvey::FloatGrid::add(double sample) {
  is_finite = is_finite && std::isfinite(sample);
  if (!is_finite || sample == 0) return;
  constexpr int kDigits = std::numeric_limits<double>::digits;
  int exponent = 0;
  const auto digits =
      static_cast<uint64_t>(std::abs(std::frexp(sample, &exponent)) * (uint64_t{1} << kDigits));
  lowest_bit = std::min(lowest_bit, exponent - kDigits + std::countr_zero(digits));
  least = std::min(least, sample);
  most = std::max(most, sample);
  fits_single = fits_single && std::abs(sample) <= std::numeric_limits<float>::max() &&
                static_cast<float>(sample) == sample;
}

/// The width of the signed integers that span the grid, and at least the full scale of -1 to 1.
int SampleSurvey::FloatGrid::bits() const {
  const double peak = std::max({1.0, most, -least});
  const int range_bits = std::ilogb(std::nextafter(peak, 0.0)) + 1;
  return 1 + range_bits - std::min(lowest_bit, 0);
}

SampleSurvey::SampleSurvey(const AudioFormat& format)
    : format_(format),
      // Quiet audio crosses zero all the time, so silence must last 10 ms.
      shortest_silence_(std::max(format.rate / 100, 16u)),
      frame_(format.channels),
      sounds_(format.channels),
      twins_(format.channels) {}

void SampleSurvey::add(ByteView pcm) {
  const size_t size = format_.sample_bytes();
  for (size_t at = 0; at < pcm.size(); add_frame()) {
    for (uint64_t& sample : frame_) {
      sample = codes::load_unsigned(&pcm[at], size, ByteOrder::kLittle);
      at += size;
    }
  }
}

void SampleSurvey::add_frame() {
  bool is_silent = true;
  for (size_t channel = 0; channel < frame_.size(); ++channel) {
    const uint64_t sample = frame_[channel];
    if (is_silence(sample)) continue;
    is_silent = false;
    sounds_[channel] = 1;
    bits_in_use_ |= sample;
    if (format_.type != SampleType::kFloat) continue;
    grid_.add(format_.bits == 32 ? std::bit_cast<float>(static_cast<uint32_t>(sample))
                                 : std::bit_cast<double>(sample));
  }
  silent_run_ = is_silent ? silent_run_ + 1 : 0;
  if (silent_run_ >= shortest_silence_) {
    silent_frames_ += silent_run_ == shortest_silence_ ? silent_run_ : 1;
  }
  match_channels();
  ++frames_;
}

/// Floats, A-law and mu-law each have both a positive and a negative zero.
bool SampleSurvey::is_silence(uint64_t sample) const {
  switch (format_.type) {
    case SampleType::kInteger: return sample == 0;
    case SampleType::kFloat: return sample << (65 - format_.bits) == 0;
    case SampleType::kALaw: return (sample & 0x7F) == 0x55;
    default: return (sample & 0x7F) == 0x7F;
  }
}

/// Updates `twins_`. A channel that now differs from its twin gets a new one: the first channel
/// that had the same twin and has the same sample, which may be itself.
void SampleSurvey::match_channels() {
  for (size_t channel = frame_.size(); channel-- > 1;) {
    const uint16_t old = twins_[channel];
    if (frame_[old] == frame_[channel]) continue;
    uint16_t twin = old + 1;
    while (twins_[twin] != old || frame_[twin] != frame_[channel]) ++twin;
    twins_[channel] = twin;
  }
}

std::optional<Finding> SampleSurvey::unused_bits() const {
  const int unused = std::countr_zero(bits_in_use_);
  if (format_.type != SampleType::kInteger || unused == 0) return std::nullopt;
  return Finding{"unused_bits",
                 fmt::format("This {}-bit audio is really {}-bit: every sample ends in {}.",
                             format_.bits, format_.bits - unused, counted(unused, "zero bit"))};
}

std::optional<Finding> SampleSurvey::float_precision() const {
  if (format_.type != SampleType::kFloat || !grid_.is_finite) return std::nullopt;
  // Any loud float lies on a grid as fine as its mantissa, which says nothing.
  if (grid_.bits() <= (format_.bits == 32 ? 24 : 32)) {
    return Finding{
        "float_is_integer",
        fmt::format("These floating-point samples are really {}-bit integers.", grid_.bits())};
  }
  if (format_.bits == 32 || !grid_.fits_single) return std::nullopt;
  return Finding{"unused_bits", "These 64-bit floating-point samples are really 32-bit."};
}

std::optional<Finding> SampleSurvey::silence() const {
  const double share = static_cast<double>(silent_frames_) / static_cast<double>(frames_);
  constexpr double kLeastShare = 0.01;  // Less is just the gaps between tracks.
  if (share < kLeastShare) return std::nullopt;
  return Finding{"silence", fmt::format("{:.1f}% of the audio is digital silence ({}).",
                                        100 * share, time_text(silent_frames_, format_.rate))};
}

std::optional<Finding> SampleSurvey::silent_channels() const {
  std::vector<size_t> silent;
  for (size_t channel = 0; channel < sounds_.size(); ++channel) {
    if (sounds_[channel] == 0) silent.push_back(channel);
  }
  if (silent.empty()) return std::nullopt;
  return Finding{"silent_channels", fmt::format("{} {} silent throughout.", channel_list(silent),
                                                silent.size() == 1 ? "is" : "are")};
}

std::vector<Finding> SampleSurvey::identical_channels() const {
  std::vector<std::vector<size_t>> groups(twins_.size());
  for (size_t channel = 0; channel < twins_.size(); ++channel) {
    if (sounds_[channel] != 0) groups[twins_[channel]].push_back(channel);
  }
  std::vector<Finding> found;
  for (const std::vector<size_t>& group : groups) {
    if (group.size() < 2) continue;
    const char* remark = group.size() == twins_.size() ? ", so this is really mono" : "";
    found.push_back(
        {"identical_channels", fmt::format("{} are identical{}.", channel_list(group), remark)});
  }
  return found;
}

std::vector<Finding> SampleSurvey::findings() const {
  if (frames_ == 0) return {{"empty", "There is no audio."}};
  if (std::ranges::count(sounds_, 1) == 0) {
    return {{"silence", "All of the audio is digital silence."}};
  }
  std::vector<Finding> found = identical_channels();
  for (const auto& finding : {silent_channels(), unused_bits(), float_precision(), silence()}) {
    if (finding) found.push_back(*finding);
  }
  return found;
}

}  // namespace mochi::cli
