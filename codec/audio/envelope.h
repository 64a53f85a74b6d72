#pragma once

#include <cstdint>

#include "base/shared_bytes.h"

namespace mochi {

/// Kinds of file. Envelopes store these numbers in files, so they never change.
enum class Container : uint8_t {
  kWav = 0,   ///< RIFF and RIFX.
  kRf64 = 1,  ///< And BW64.
  kWave64 = 2,
  kAiff = 3,
  kAifc = 4,
  kRaw = 5,
  kSndfile = 6,  ///< The rare containers that libsndfile handles for us.
  kFlac = 7,
  kOggFlac = 8,
  kMochi = 9,
  kCaf = 10,
  kAu = 11,
};

/// Whether files of this kind come back byte for byte. It is false for a number that is no
/// Container, so a value from a file needs no check first.
constexpr bool has_envelope(Container container) {
  return container <= Container::kAifc || container == Container::kCaf ||
         container == Container::kAu;
}

/// How a file stores one sample, where Pcm has it signed, little-endian and right-aligned.
struct SampleLayout {
  uint8_t bytes = 0;
  uint8_t shift = 0;  ///< Zero bits below the sample.
  ByteOrder order = ByteOrder::kLittle;
  bool is_unsigned = false;

  bool operator==(const SampleLayout&) const = default;
};

/// All of an uncompressed file but its audio. The file is `head`, then every whole frame in
/// `layout`, then `tail`; so restoring it needs no understanding of its oddities.
struct Envelope {
  Container container = Container::kWav;
  SampleLayout layout;
  SharedBytes head;
  SharedBytes tail;

  bool operator==(const Envelope&) const = default;
};

}  // namespace mochi
