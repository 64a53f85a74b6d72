// A file that is not restored from kept chunks, but gets a header of mochi's making.
#pragma once

#include "containers/containers.h"

namespace mochi::containers {

/// Notes what of the description the target has no place for, or other programs will misread.
std::unique_ptr<AudioWriter> make_fresh_file_writer(Sink& sink, const Description& description,
                                                    const Target& target, StreamContext& context);

}  // namespace mochi::containers
