#include "dense/adaptive/settings.h"

#include <algorithm>
#include <bit>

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

void require_of_model(bool condition) {
  if (!condition) throw Error(ErrorKind::kDamaged, "a chunk's adaptive model is out of range");
}

}  // namespace

Settings Settings::for_level(int level) {
  constexpr Source kSamples = Source::kNothing;
  constexpr Source kRepeat = Source::kRepeat;
  // A long lattice resolves steady partials, and short ones follow changes. A lattice on another's
  // error takes back some of the noise that so many coefficients bring.
  if (level <= 6) {
    return {17, {{4, 600, 7, kSamples, 0x008A}, {1, 200, 5, error_of_lattice(0), 0x8008}}};
  }
  if (level == 7) {
    return {17,
            {{10, 1200, 8, kSamples, 0x008A},
             {1, 80, 5, kSamples, 0x8088},
             {2, 300, 5, error_of_lattice(0), 0x8008},
             {1, 500, 5, kRepeat, 0x8008}}};
  }
  return {18,
          {{40, 2000, 9, kSamples, 0x008A},
           {6, 350, 6, kSamples, 0x8080},
           {1, 50, 4, kSamples, 0x8008},
           {4, 400, 4, error_of_lattice(0), 0x8008},
           {1, 150, 4, error_of_lattice(1), 0x8000},
           {2, 300, 4, kRepeat, 0x8008}}};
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
