#pragma once

#include "flac/header_edit.h"
#include "mochi/decoder.h"
#include "mochi/encoder.h"
#include "mochi/memory.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {

inline constexpr AudioFormat kStereo = {44100, 2, 16};
/// In a FLAC file that starts with STREAMINFO.
inline constexpr size_t kMd5Offset = 26;

/// The header of an image of 2 by 3 pixels.
inline Bytes tiny_gif() { return {'G', 'I', 'F', '8', '9', 'a', 2, 0, 3, 0, 0x80, 0, 0}; }

inline CueSheet two_tracks() {
  return {.catalog = "",
          .lead_in = 88200,
          .is_cd = true,
          .tracks = {{.number = 1, .offset = 0, .indexes = {{1, 0}}},
                     {.number = 2, .offset = 588, .indexes = {{0, 0}, {1, 1176}}},
                     {.number = 170, .offset = 5880}}};
}

inline Bytes flac_with_block(const Block& block) {
  const Bytes plain = encode(make_pcm(Signal::kTones, kStereo, 5880), kStereo);
  MemorySource source(plain);
  Input input(source);
  MemorySink sink;
  flac::copy_with_edit(input, sink, {.metadata = Metadata{{}, {block}}});
  return sink.bytes;
}

/// All that the decoder gives for now, in pieces of an awkward size.
inline Bytes read_available(Decoder& decoder) {
  Bytes all;
  Bytes piece(70'001);
  while (const size_t frames = decoder.read(piece)) {
    append(all, ByteView(piece).first(frames * decoder.format().frame_bytes()));
  }
  return all;
}

inline Bytes decode_with(const Context& context, ByteView file) {
  MemorySource source(file);
  Decoder decoder(context, source);
  return read_available(decoder);
}

}  // namespace mochi::test
