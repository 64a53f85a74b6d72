// Adding recovery data to a file, and asking a file about its own.
#pragma once

#include <optional>

#include "api/engine/transcode.h"
#include "recovery/code/layout.h"

namespace mochi {

inline constexpr int kDefaultRecoveryPercent = recovery::kDefaultPercent;
inline constexpr int kMostRecoveryPercent = recovery::kMostPercent;

/// Copies a compressed file with `percent` of recovery data in place of any that it has. The file
/// is checked first, and a damaged one is refused.
TranscodeRequest protect_request(const AudioReader& reader, int percent);

/// What a file's recovery data says of itself. It is not compared with the audio.
struct RecoveryStatus {
  enum class State : uint8_t {
    kWhole,
    kDamaged,
    kStale,  ///< It was made for other bytes: a program encoded the file again and copied it.
  };

  State state = State::kWhole;
  int percent = 0;
  uint64_t bytes = 0;
};

/// Nothing for a file without recovery data, or a pipe.
std::optional<RecoveryStatus> recovery_status(Input& file);

}  // namespace mochi
