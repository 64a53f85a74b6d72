// In place of this folder, in a build without libogg.
#include "flac/ogg.h"

namespace mochi::flac {
namespace {

[[noreturn]] void refuse_ogg() {
  throw Error(ErrorKind::kUnsupported, "Ogg FLAC needs libogg, which this build of mochi lacks");
}

}  // namespace

std::unique_ptr<OggSource> unwrap_ogg(Input& /*input*/, StreamContext& /*context*/) {
  refuse_ogg();
}

std::unique_ptr<Packager> make_ogg_packager(Sink& /*sink*/, std::optional<uint32_t> /*serial*/,
                                            bool /*is_live*/) {
  refuse_ogg();
}

}  // namespace mochi::flac
