#include "dense/adaptive/settings.h"

#include <algorithm>
#include <bit>
#include <initializer_list>

#include "mochi/error.h"

namespace mochi::dense::adaptive {
namespace {

constexpr int kDriftShiftBits = 5;
constexpr int kLatticeCountBits = 3;
constexpr int kRowCountBits = 8;
constexpr int kWindowBits = 16;
constexpr int kWeightShiftBits = 4;
constexpr int kSourceBits = 4;
constexpr int kTapBits = 16;

constexpr size_t kMaxTotalRows = 256;
constexpr uint32_t kLeastWindow = 16;
constexpr int kLeastDriftShift = 8;

/// The taps that give the mixer the prediction at the end of each of these lanes.
constexpr uint16_t after_lanes(std::initializer_list<int> lanes) {
  uint16_t taps = 0;
  for (const int lane : lanes) taps |= 1 << lane;
  return taps;
}

void require_of_model(bool condition) {
  if (!condition) throw Error(ErrorKind::kDamaged, "a chunk's adaptive model is out of range");
}

}  // namespace

Settings Settings::for_level(int level) {
  constexpr Source kSamples = Source::kNothing;
  constexpr Source kRepeat = Source::kRepeat;
  // A long lattice resolves steady partials, and short ones follow changes. A lattice on another's
  // error takes back some of the noise that so many coefficients bring.
  // clang-format off
  if (level <= 6) {
    return {.drift_shift = 17, .lattices = {
        {.rows =  4, .window =  600, .weight_shift = 7, .source = kSamples,            .taps = after_lanes({1, 3, 7})},
        {.rows =  1, .window =  200, .weight_shift = 5, .source = error_of_lattice(0), .taps = after_lanes({3, 15})}}};
  }
  if (level == 7) {
    return {.drift_shift = 17, .lattices = {
        {.rows = 10, .window = 1200, .weight_shift = 8, .source = kSamples,            .taps = after_lanes({1, 3, 7})},
        {.rows =  1, .window =   80, .weight_shift = 5, .source = kSamples,            .taps = after_lanes({3, 7, 15})},
        {.rows =  2, .window =  300, .weight_shift = 5, .source = error_of_lattice(0), .taps = after_lanes({3, 15})},
        {.rows =  1, .window =  500, .weight_shift = 5, .source = kRepeat,             .taps = after_lanes({3, 15})}}};
  }
  if (level == 8) {
    return {.drift_shift = 18, .lattices = {
        {.rows = 40, .window = 2000, .weight_shift = 9, .source = kSamples,            .taps = after_lanes({1, 3, 7})},
        {.rows =  6, .window =  350, .weight_shift = 6, .source = kSamples,            .taps = after_lanes({7, 15})},
        {.rows =  1, .window =   50, .weight_shift = 4, .source = kSamples,            .taps = after_lanes({3, 15})},
        {.rows =  4, .window =  400, .weight_shift = 4, .source = error_of_lattice(0), .taps = after_lanes({3, 15})},
        {.rows =  1, .window =  150, .weight_shift = 4, .source = error_of_lattice(1), .taps = after_lanes({15})},
        {.rows =  2, .window =  300, .weight_shift = 4, .source = kRepeat,             .taps = after_lanes({3, 15})}}};
  }
  // The longest lattice does better as a second opinion than as the first guess.
  return {.drift_shift = 19, .lattices = {
      {.rows =  20, .window = 1000, .weight_shift = 8, .source = kSamples,            .taps = after_lanes({1, 7})},
      {.rows = 128, .window = 9000, .weight_shift = 8, .source = kSamples,            .taps = after_lanes({3, 7, 15})},
      {.rows =   4, .window =  250, .weight_shift = 6, .source = kSamples,            .taps = after_lanes({7, 15})},
      {.rows =   1, .window =   50, .weight_shift = 4, .source = kSamples,            .taps = after_lanes({3, 15})},
      {.rows =   4, .window =  400, .weight_shift = 4, .source = error_of_lattice(1), .taps = after_lanes({3, 15})},
      {.rows =   1, .window =  150, .weight_shift = 4, .source = error_of_lattice(0), .taps = after_lanes({15})},
      {.rows =   2, .window =  300, .weight_shift = 4, .source = kRepeat,             .taps = after_lanes({15})}}};
  // clang-format on
}

Settings Settings::read(codes::BitReader& in) {
  Settings settings;
  settings.drift_shift = static_cast<int>(in.read(kDriftShiftBits));
  settings.lattices.resize(in.read(kLatticeCountBits) + 1);
  size_t rows = 0;
  size_t taps = 0;
  for (size_t index = 0; LatticeSettings & lattice : settings.lattices) {
    lattice.rows = in.read(kRowCountBits) + 1;
    lattice.window = static_cast<uint32_t>(in.read(kWindowBits));
    lattice.weight_shift = static_cast<int>(in.read(kWeightShiftBits));
    lattice.source = static_cast<Source>(in.read(kSourceBits));
    lattice.taps = static_cast<uint16_t>(in.read(kTapBits));
    require_of_model(lattice.window >= kLeastWindow && lattice.weight_shift > 0 &&
                     lattice.source < error_of_lattice(index++));
    rows += lattice.rows;
    taps += std::popcount(lattice.taps);
  }
  require_of_model(rows <= kMaxTotalRows && taps <= kMaxTaps &&
                   settings.drift_shift >= kLeastDriftShift &&
                   settings.lattices[0].source == Source::kNothing);
  return settings;
}

void Settings::write(codes::BitWriter& out) const {
  out.write(drift_shift, kDriftShiftBits);
  out.write(lattices.size() - 1, kLatticeCountBits);
  for (const LatticeSettings& lattice : lattices) {
    out.write(lattice.rows - 1, kRowCountBits);
    out.write(lattice.window, kWindowBits);
    out.write(lattice.weight_shift, kWeightShiftBits);
    out.write(static_cast<uint8_t>(lattice.source), kSourceBits);
    out.write(lattice.taps, kTapBits);
  }
}

bool Settings::uses_repeats() const {
  return std::ranges::count(lattices, Source::kRepeat, &LatticeSettings::source) > 0;
}

}  // namespace mochi::dense::adaptive
