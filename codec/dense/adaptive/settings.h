// The shape of the model. It travels in every payload, so the levels can be tuned at any time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "mochi/codes/bit_reader.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::dense::adaptive {

/// What is subtracted from the samples before a lattice predicts them.
enum class Source : uint8_t {
  kNothing,      ///< The lattice predicts the samples themselves.
  kRepeat,       ///< It predicts their difference from the earlier audio that they repeat.
  kFirstLattice  ///< It predicts the error of lattice 0. Higher values name the later lattices.
};

constexpr Source error_of_lattice(size_t index) {
  return static_cast<Source>(static_cast<size_t>(Source::kFirstLattice) + index);
}

struct LatticeSettings {
  size_t rows;       ///< Of 16 stages each.
  uint32_t window;   ///< The time constant of its memory, in frames.
  int weight_shift;  ///< Samples are weighted by the mean error of about the last 2^weight_shift.
  Source source;
  uint16_t taps;  ///< Bit i sends the mixer the prediction of the first (i + 1) / 16 of the stages.
};

struct Settings {
  /// The mixer's inputs that are left for the lattices.
  static constexpr size_t kMaxTaps = 13;

  /// The mixer's weights wander by a variance of 2^-drift_shift a sample.
  int drift_shift;
  std::vector<LatticeSettings> lattices;

  static Settings for_level(int level);

  /// Refuses a model that would take far more time or memory than level 9.
  static Settings read(codes::BitReader& in);
  void write(codes::BitWriter& out) const;

  bool uses_repeats() const;
};

}  // namespace mochi::dense::adaptive
