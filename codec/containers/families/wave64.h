// Sony's Wave64: WAV's chunks, with GUIDs for names and sizes of 64 bits.
#pragma once

#include "containers/families/family.h"

namespace mochi::containers {

inline constexpr std::string_view kWave64Magic{"riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\0\0",
                                               16};

Envelope fresh_wave64(const AudioFormat& format, std::optional<uint64_t> frames);

}  // namespace mochi::containers
