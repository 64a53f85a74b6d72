#include <cfenv>

#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("rounding a rate raises nothing that a host could trap") {
  const File audio = tones(kCd);
  File aiff_format = comm(1001);
  aiff_format.back() = 1;  // The last bit of the rate, which a double cannot hold.
  for (const File& file : {caf_start(16, 2, "lpcm", 0, 44100.25) + caf_data(audio),
                           form("AIFF", aiff_format + ssnd(audio))}) {
    std::feclearexcept(FE_ALL_EXCEPT);
    const uint32_t rate = read_file(file).whole.format.rate;
    const int raised = std::fetestexcept(FE_ALL_EXCEPT);
    CHECK(rate == 44100);
    CHECK(raised == 0);
  }
}

}  // namespace
}  // namespace mochi::test
