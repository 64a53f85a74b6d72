// Samples with no header.
#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "base/input.h"

namespace mochi::containers {

std::unique_ptr<AudioReader> open_raw_reader(Input& input, const AudioFormat& format,
                                             const SampleLayout& layout, StreamContext& context);

}  // namespace mochi::containers
