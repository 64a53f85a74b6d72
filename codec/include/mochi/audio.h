#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace mochi {

enum class SampleType : uint8_t {
  kInteger,  ///< Signed, 1 to 32 bits.
  kFloat,    ///< IEEE 754, 32 or 64 bits.
  kALaw,     ///< G.711 codes, 8 bits.
  kMuLaw,
};

/// Kinds of file. The first three are compressed.
enum class FileFormat : uint8_t {
  kFlac,
  kMochi,
  kOggFlac,
  kWav,
  kRf64,
  kWave64,
  kAiff,
  kCaf,
  kAu,
  kOther,  ///< A rare container, which the library only reads.
  // kAifc and kBw64 are only for writing. Such files are reported as kAiff and kRf64 when read.
  kAifc,
  kBw64,
};

/// Describes PCM as mochi passes it: channels interleaved, each sample little-endian in the fewest
/// whole bytes, integers sign-extended to fill them. A frame is one sample of every channel.
struct AudioFormat {
  uint32_t rate = 0;  ///< Frames a second.
  uint16_t channels = 0;
  uint8_t bits = 0;
  SampleType type = SampleType::kInteger;
  /// Speaker positions as in WAVE_FORMAT_EXTENSIBLE, if they are not FLAC's for this many channels.
  std::optional<uint32_t> channel_mask{};

  constexpr size_t sample_bytes() const { return (bits + 7u) / 8; }
  constexpr size_t frame_bytes() const { return sample_bytes() * channels; }
  bool operator==(const AudioFormat&) const = default;
};

}  // namespace mochi
