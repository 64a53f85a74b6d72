// The table of families, and what they share. A family is one variant of WAV, AIFF, CAF or AU that
// has its own signature, such as RIFX or Wave64.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/envelope.h"
#include "containers/syntax/chunks.h"
#include "mochi/audio.h"
#include "mochi/error.h"

namespace mochi::containers {

/// What a reader had to assume, in words for the user.
using Guesses = std::vector<std::string>;

/// What a format chunk says.
struct StoredFormat {
  AudioFormat format;  ///< With `bits` as wide as the stored samples.
  SampleLayout layout;
  uint32_t valid_bits = 0;           ///< How many of the top bits are said to be in use.
  std::optional<uint64_t> frames{};  ///< If that chunk counts them.
};

/// Checks the fields of a format chunk and throws, without a position, if mochi cannot take them.
StoredFormat make_stored_format(SampleType type, uint64_t rate, uint32_t channels,
                                uint32_t sample_bytes, ByteOrder order);

/// Rounds a fractional rate, and says so in `guesses`. Gives 0 for a value that cannot be a rate.
uint64_t whole_rate(double exact, Guesses& guesses);

[[noreturn]] void refuse_compressed(const std::string& codec, Position position = {});

struct Family {
  std::string_view magic;
  std::string_view form;
  std::string_view name;
  Container container;
  const Dialect& dialect;
  StoredFormat (*read_format)(ByteView body, const Family& family, Guesses& guesses);
};

/// The family of the file that starts with `bytes`, or null. 40 bytes are enough to tell.
const Family* family_of(ByteView bytes);

}  // namespace mochi::containers
