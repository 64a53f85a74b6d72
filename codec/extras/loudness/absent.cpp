// In place of this folder, in a build without libebur128.
#include "audio/loudness.h"

namespace mochi {
namespace {

[[noreturn]] void refuse_loudness() {
  throw Error(ErrorKind::kUnsupported,
              "measuring loudness needs libebur128, which this build of mochi lacks");
}

}  // namespace

std::unique_ptr<LoudnessMeter> make_loudness_meter(const AudioFormat& /*format*/) {
  refuse_loudness();
}

Loudness loudness_of(std::span<const LoudnessMeter* const> /*meters*/) { refuse_loudness(); }

}  // namespace mochi
