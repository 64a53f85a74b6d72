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

inline constexpr size_t kDs64Bytes = 28;

/// The chunk that holds RF64's sizes.
enum class Ds64 : uint8_t {
  kIfNeeded,
  kReserved,  ///< A filler chunk stands in, so that the head has one size as WAV and as RF64.
  kAlways,
};

struct WavStyle {
  Ds64 ds64 = Ds64::kIfNeeded;
  bool is_legacy = false;  ///< Never extensible, for old programs that know nothing else.
  bool is_bw64 = false;    ///< In place of RF64.
  SharedBytes tag_chunks{};
};

/// WAV if the audio fits, else RF64; with placeholder sizes if `frames` is unknown.
Envelope fresh_wav(const AudioFormat& format, std::optional<uint64_t> frames,
                   const WavStyle& style = {});

}  // namespace mochi::containers
