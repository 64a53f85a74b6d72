#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "audio/audio_stream.h"
#include "audio/loudness.h"

namespace mochi {

/// What a transcode came to, besides the bytes that it wrote.
struct TranscodeResult {
  static constexpr size_t kMostDamageListed = 1000;

  std::vector<Note> notes;     ///< Each loss and each guess.
  std::vector<Damage> damage;  ///< The first kMostDamageListed places, restored or not.
  uint64_t damaged_places = 0;
  uint64_t pcm_bytes = 0;
  /// The output was to replace the input but is no better, so the caller should discard it.
  bool keeps_input = false;
  std::shared_ptr<const LoudnessMeter> loudness;  ///< If it was asked for.

  bool has(NoteCode code) const { return std::ranges::count(notes, code, &Note::code) > 0; }
};

/// From now on the notes and the damage that go to `context` are also listed in `result`. Damage
/// still stops the work unless the context had `on_damage`.
inline void record_in(TranscodeResult& result, StreamContext& context) {
  context.note = [&result, pass_on = context.note](NoteCode code, const std::string& text) {
    result.notes.push_back({code, text});
    pass_on(code, text);
  };
  if (!context.on_damage) return;
  context.on_damage = [&result, pass_on = context.on_damage](const Damage& damage) {
    if (result.damaged_places++ < TranscodeResult::kMostDamageListed) {
      result.damage.push_back(damage);
    }
    pass_on(damage);
  };
}

}  // namespace mochi
