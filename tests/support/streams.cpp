#include "support/streams.h"

namespace mochi::test {

Bytes read_all(AudioReader& reader) {
  Bytes audio;
  for (Pcm pcm; !(pcm = reader.read(5000)).empty();) append(audio, pcm.bytes());
  return audio;
}

std::optional<Error> error_of(const std::function<void()>& action) {
  try {
    action();
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  }
}

std::optional<ErrorKind> failure_of(const std::function<void()>& action) {
  const std::optional<Error> error = error_of(action);
  return error ? std::optional(error->kind()) : std::nullopt;
}

}  // namespace mochi::test
