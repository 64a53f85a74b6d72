// Running a check on every tier that this machine has.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>

#include "kernels/kernels.h"
#include "support/catch.h"

namespace mochi::test {

inline const kernels::Kernels& plain() { return kernels::available().front(); }

/// Calls `check(kernels, dice)` for each tier and several seeds.
template <class Check>
void on_every_tier(Check check) {
  for (const kernels::Kernels& tier : kernels::available()) {
    for (uint32_t seed = 0; seed < 40; ++seed) {
      INFO(tier.name << ", seed " << seed);
      std::mt19937 dice(seed);
      check(tier, dice);
    }
  }
}

inline int32_t random_sample(std::mt19937& dice, int bits) {
  return static_cast<int32_t>(dice()) >> (32 - bits);
}

inline kernels::Predictor random_predictor(std::mt19937& dice, int precision) {
  kernels::Predictor predictor = {static_cast<int>(dice() % 33), static_cast<int>(dice() % 16)};
  for (int j = 0; j < predictor.order; ++j) {
    predictor.coefficients[j] = random_sample(dice, precision);
  }
  return predictor;
}

/// Mostly what the parameter suits, and once in `rarity` times far more.
inline uint32_t random_rice_value(std::mt19937& dice, int parameter, uint32_t rarity = 50) {
  const uint64_t quotient = dice() % rarity == 0 ? dice() % 200 : dice() % 3;
  return static_cast<uint32_t>(
      std::min<uint64_t>(quotient << parameter | dice() % (1u << parameter), UINT32_MAX - 1));
}

}  // namespace mochi::test
