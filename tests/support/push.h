// Driving a PushReader.
#pragma once

#include <algorithm>

#include "audio/push_reader.h"

namespace mochi::test {

/// All the audio that `reader` has ready.
inline Bytes take_all(PushReader& reader) {
  Bytes audio;
  for (Pcm pcm; !(pcm = reader.take()).empty();) append(audio, pcm.bytes());
  return audio;
}

/// The audio that feeding `bytes` in pieces of one size gives.
inline Bytes push(PushReader& reader, ByteView bytes, size_t piece) {
  Bytes audio;
  for (size_t at = 0; at < bytes.size(); at += piece) {
    reader.feed(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    append(audio, take_all(reader));
  }
  return audio;
}

inline Bytes push_to_end(PushReader& reader, ByteView bytes, size_t piece) {
  Bytes audio = push(reader, bytes, piece);
  reader.finish();
  append(audio, take_all(reader));
  return audio;
}

/// For fuzzers: feeds pieces whose sizes come from the bytes, and stops after much audio.
inline void push_until(PushReader& reader, ByteView bytes, size_t most_audio_bytes) {
  for (size_t total = 0; total < most_audio_bytes;) {
    const size_t piece = bytes.empty() ? 0 : std::min<size_t>(1 + bytes[0], bytes.size());
    if (piece == 0) reader.finish();
    if (piece > 0) reader.feed(bytes.first(piece));
    bytes = bytes.subspan(piece);
    for (Pcm pcm; total < most_audio_bytes && !(pcm = reader.take()).empty();) total += pcm.size();
    if (piece == 0) return;
  }
}

}  // namespace mochi::test
