// docs/format.md: the envelope, and The plain WAV file.
#pragma once

#include "reference/start.h"

namespace mochi::reference {

struct Envelope {
  int bytes = 0;
  int zero_bits = 0;
  bool is_big_endian = false;
  bool is_unsigned = false;
  Octets head{};
  Octets tail{};
};

std::optional<Envelope> read_envelope_head(Fields in, const Start& start);

/// The file that the audio came in.
Octets restore_original(const Start& start, OctetView audio, const std::optional<Envelope>& kept);

}  // namespace mochi::reference
