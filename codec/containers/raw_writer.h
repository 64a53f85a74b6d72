// Samples with no header, as any type that holds them exactly.
#pragma once

#include "containers/containers.h"

namespace mochi::containers {

/// Throws kUnsupported if the target's type or layout would change a sample.
std::unique_ptr<AudioWriter> make_raw_writer(Sink& sink, const AudioFormat& format,
                                             const Target& target);

}  // namespace mochi::containers
