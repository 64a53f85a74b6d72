// Where the bits of a compressed file went. An Anatomy's size does not grow with the file's.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "analyze/residual_costs.h"
#include "audio/audio_stream.h"
#include "base/input.h"

namespace mochi::cli {

enum class Part : uint8_t { kMetadata, kHeaders, kPredictors, kParameters, kResiduals, kVerbatim };
inline constexpr std::array<std::string_view, 6> kPartNames = {
    "metadata", "headers", "predictors", "parameters", "residuals", "verbatim"};

/// How many samples were coded with each value of something that the encoder chose.
struct Choice {
  std::string_view name;
  std::map<int64_t, uint64_t> by_number{};
  std::map<std::string_view, uint64_t> by_word{};
};

/// The bits in each of a fixed number of equal stretches of time.
class Timeline {
 public:
  explicit Timeline(uint64_t frames);
  /// Spreads `bits` evenly over the next `frames`.
  void add(uint64_t frames, uint64_t bits);

  std::span<const double> bits() const { return bits_; }
  double frames_per_stretch() const { return stretch_; }

 private:
  std::vector<double> bits_;
  double stretch_;
  uint64_t position_ = 0;
};

class Anatomy {
 public:
  explicit Anatomy(uint64_t frames) : timeline(frames) {}

  void spend(Part part, uint64_t amount) { bits[static_cast<size_t>(part)] += amount; }
  /// Books as `part` whatever of a file's first `bytes` is not yet accounted for.
  void spend_rest(Part part, uint64_t bytes);

  /// Names and words must be literals.
  void choose(std::string_view name, int64_t number, uint64_t samples) {
    choice(name).by_number[number] += samples;
  }
  void choose(std::string_view name, std::string_view word, uint64_t samples) {
    choice(name).by_word[word] += samples;
  }

  std::array<uint64_t, kPartNames.size()> bits{};
  std::vector<Choice> choices;
  ResidualCosts costs;
  Timeline timeline;

 private:
  Choice& choice(std::string_view name);
};

/// Each walks a file that has been read through without error, and so is known to be as `whole`
/// describes it. `input` is at its start and has a size.
Anatomy dissect_flac(Input& input, const Description& whole, StreamContext& context);
Anatomy dissect_mochi(Input& input, const Description& whole, StreamContext& context);

}  // namespace mochi::cli
