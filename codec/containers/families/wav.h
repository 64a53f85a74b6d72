// WAV, and RF64, which is WAV with its sizes in a chunk of their own.
#pragma once

#include "containers/families/family.h"

namespace mochi::containers {

StoredFormat read_wav_format(ByteView body, const Family& family, Guesses& guesses);
/// The size of the audio, from the body of a `ds64` chunk.
std::optional<uint64_t> read_rf64_size(ByteView body);

SampleLayout wav_layout(const AudioFormat& format);
/// The body of a `fmt ` chunk. It is extensible for integers of other than 8 or 16 bits, for more
/// than two channels and for a channel mask, unless it is to be the legacy one.
Bytes wav_format_chunk(const AudioFormat& format, bool is_legacy = false);

// Each of these makes an envelope with placeholder sizes if `frames` is unknown.

/// WAV if the audio fits, else RF64.
Envelope fresh_wav(const AudioFormat& format, std::optional<uint64_t> frames);
/// The same with a filler chunk, so that the head has one size whichever of the two it becomes.
Envelope fresh_growable_wav(const AudioFormat& format, std::optional<uint64_t> frames);
/// Never extensible, for old programs that know nothing else.
Envelope fresh_legacy_wav(const AudioFormat& format, std::optional<uint64_t> frames);
Envelope fresh_rf64(const AudioFormat& format, std::optional<uint64_t> frames);

}  // namespace mochi::containers
