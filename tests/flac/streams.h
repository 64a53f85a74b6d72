// Making and taking apart FLAC streams in memory.
#pragma once

#include <vector>

#include "flac/decode/frame_finder.h"
#include "flac/header_edit.h"
#include "flac/reader.h"
#include "flac/writer.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {

inline constexpr AudioFormat kCd = {44100, 2, 16};

inline Bytes write_flac(ByteView pcm, const AudioFormat& format, const flac::Settings& settings,
                        unsigned threads = 1) {
  Surroundings around(threads);
  Description description;
  description.format = format;
  description.frames = pcm.size() / format.frame_bytes();
  MemorySink sink;
  const auto writer = flac::make_writer(sink, description, settings, around.context);
  writer->write(Pcm::copy_of(pcm));
  writer->finish(description);
  return sink.bytes;
}

inline Bytes write_flac(ByteView pcm, const AudioFormat& format = kCd, int level = 5) {
  return write_flac(pcm, format, flac::settings_for(level, format));
}

/// With `damage`, it goes on past damage and lists it there.
inline Bytes read_flac(ByteView file, unsigned threads = 1, std::vector<Damage>* damage = nullptr) {
  Surroundings around(threads);
  if (damage != nullptr) {
    around.context.on_damage = [&](const Damage& found) { damage->push_back(found); };
  }
  around.context.joins_streams = true;
  PipeSource pipe(file);
  MemorySource seekable(file);
  Input input(damage != nullptr ? static_cast<Source&>(seekable) : pipe);
  const auto reader = flac::open_reader(input, around.context);
  if (!reader) throw Error(ErrorKind::kDamaged, "no frames");
  return read_all(*reader);
}

/// A stream as the plain decoder sees it.
struct Dissection {
  explicit Dissection(ByteView file) {
    MemorySource source(file);
    Input input(source);
    flac::read_stream_header(input, header);
    while (!input.at_end()) {
      offsets.push_back(input.position());
      const flac::Frame& frame =
          frames.emplace_back(flac::FramePeeker().peek(input, header.info.format));
      if (!frame.is_sound()) throw Error(ErrorKind::kDamaged, describe(frame.fault));
      const size_t at = pcm.size();
      pcm.resize(at + frame.header.block_size * header.info.format.frame_bytes());
      flac::decode_frame(frame, &pcm[at]);
      input.skip(frame.size);
    }
  }

  flac::StreamHeader header;
  std::vector<flac::Frame> frames;
  std::vector<size_t> offsets;
  Bytes pcm;
};

}  // namespace mochi::test
