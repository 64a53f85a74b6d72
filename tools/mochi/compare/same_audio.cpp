#include "compare/same_audio.h"

#include "api/engine/same_audio.h"
#include "api/session.h"
#include "inputs/audio_file.h"
#include "system/console.h"

namespace mochi::cli {

std::optional<std::string> audio_difference(const fs::path& original, const fs::path& copy) {
  Session session(1);
  const AudioFile expected(original, session.context);
  try {
    return mochi::audio_difference(*expected.reader, *AudioFile(copy, session.context).reader);
  } catch (const Error& error) {
    return "what it decoded cannot be read: " + error_text(error);
  }
}

}  // namespace mochi::cli
