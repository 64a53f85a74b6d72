#include <random>

#include "kernels/kernels.h"
#include "recovery/code/field.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

TEST_CASE("every tier multiplies cells as the field multiplies symbols") {
  std::mt19937 dice(1);
  for (uint32_t round = 0; round < 40; ++round) {
    const auto factor = static_cast<recovery::Symbol>(round < 2 ? round : dice());
    const size_t symbols = kernels::kGaloisStep * (round % 5);
    const Bytes source = random_bytes(2 * symbols, round);
    const Bytes before = random_bytes(2 * symbols + 1, round + 100);
    Bytes expected = before;
    for (size_t i = 0; i < symbols; ++i) {
      const recovery::Symbol sum = recovery::product(factor, source[symbols + i] << 8 | source[i]);
      expected[i] ^= sum & 0xFF;
      expected[symbols + i] ^= sum >> 8;
    }
    for (const kernels::Kernels& tier : kernels::available()) {
      CAPTURE(tier.name, factor, symbols);
      Bytes target = before;
      tier.galois.multiply_add(recovery::as_factor(factor), source.data(), symbols, target.data());
      CHECK(difference(target, expected) == "");
    }
  }
}

}  // namespace
}  // namespace mochi::test
