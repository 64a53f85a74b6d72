// A build without libsndfile knows its containers, and refuses them by name.
#include <algorithm>
#include <string>

#include "containers/sndfile_bridge.h"

namespace mochi::containers {
namespace {

[[noreturn]] void refuse_without_sndfile(std::string_view name) {
  throw Error(
      ErrorKind::kUnsupported,
      std::string(name) +
          " needs libsndfile, which this build of mochi leaves out; use WAV, AIFF, CAF or AU");
}

}  // namespace

std::unique_ptr<AudioReader> open_sndfile_reader(Input& /*input*/, uint64_t /*prefix*/,
                                                 const SndfileKind& kind,
                                                 const ReadOptions& /*options*/,
                                                 StreamContext& /*context*/) {
  refuse_without_sndfile(kind.name);
}

std::unique_ptr<AudioWriter> make_sndfile_writer(Sink& /*sink*/, const AudioFormat& /*format*/,
                                                 int type) {
  const std::span<const SndfileKind> kinds = sndfile_kinds();
  const auto kind = std::ranges::find(kinds, type, &SndfileKind::type);
  refuse_without_sndfile(kind == kinds.end() ? "this container" : kind->name);
}

}  // namespace mochi::containers
