// The fast decoder on the golden files. tests/cross/run builds this too, without the public API.
#include <cstdlib>

#include "dense/dense.h"
#include "kernels/kernels.h"
#include "reference/golden_files.h"
#include "support/catch.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

Bytes decode_dense(Source& source) {
  Surroundings surroundings;
  Input input(source);
  return read_all(*dense::open_reader(input, surroundings.context));
}

TEST_CASE("the fast decoder gives the audio of every golden file", "[tiers]") {
  // An emulator that lacked the tier would otherwise pass on the scalar one.
  if (const char* tier = std::getenv("MOCHI_EXPECTED_TIER")) {
    REQUIRE(kernels::active().name == tier);
  }
  for (const GoldenFile& golden : golden_files()) {
    INFO(golden.name << " on " << kernels::active().name);
    MemorySource file(golden.bytes);
    CHECK(hash_in_hex(decode_dense(file)) == golden.pcm_hash);
  }
}

}  // namespace
}  // namespace mochi::test
