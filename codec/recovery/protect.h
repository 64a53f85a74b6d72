// Adds recovery data to a file; docs/format-recovery.md defines it.
#pragma once

#include <optional>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "mochi/io.h"
#include "recovery/code/layout.h"

namespace mochi::recovery {

/// Copies a native FLAC or .mochi file with `percent` of recovery data in place of any that it has.
/// It throws kDamaged, before writing, unless the checksum of every frame or record holds, and
/// that of the whole stream if the context checks it.
void protect(Input& file, Sink& sink, int percent, StreamContext& context);
/// The same for a file that is known to be sound.
void protect_unchecked(Input& file, Sink& sink, int percent, StreamContext& context);

inline constexpr const char* kNotCarriedOverNote =
    "its recovery data does not fit a new encoding, so the output has none until it is protected";

/// What a file's packets say of their recovery data. They are not checked against the audio.
struct Summary {
  Layout layout;
  size_t intact_packets = 0;
  /// Whether they were made for another encoding, and a program has copied them along.
  bool is_stale = false;
};

/// Nothing for a file without recovery data, or a pipe.
std::optional<Summary> summarize(Input& file);

}  // namespace mochi::recovery
