// Whole .mochi files in memory.
#pragma once

#include <algorithm>
#include <vector>

#include "base/xxh3.h"
#include "dense/chunk/levels.h"
#include "dense/dense.h"
#include "dense/file/file_writer.h"
#include "support/streams.h"

namespace mochi::test {

inline Description described_as(const AudioFormat& format) {
  Description description;
  description.format = format;
  return description;
}

inline Bytes pack(ByteView audio, const Description& start, const Description& whole, int level = 5,
                  unsigned threads = 1) {
  Surroundings around(threads);
  PipeSink sink;
  const auto writer = dense::make_writer(sink, start, level, /*verify=*/false, around.context);
  for (Pcm rest = Pcm::copy_of(audio); !rest.empty();) {
    writer->write(rest.take(9973 * start.format.frame_bytes()));
  }
  writer->finish(whole);
  return sink.bytes;
}

inline Bytes pack(ByteView audio, const AudioFormat& format, int level = 5) {
  return pack(audio, described_as(format), described_as(format), level);
}

/// With chunks shorter than any level's, so that a small file has many.
inline Bytes pack_in_chunks(ByteView audio, const AudioFormat& format, size_t chunk_frames,
                            std::optional<uint64_t> announced = std::nullopt) {
  MemorySink sink;
  dense::FileWriter file(sink, {format, chunk_frames, announced});
  for (Pcm rest = Pcm::copy_of(audio); !rest.empty();) {
    const Buffer<uint8_t> body = dense::encode_chunk(rest.take(chunk_frames * format.frame_bytes()),
                                                     format, dense::find_level(5));
    file.write_framed_chunk(frame_record(dense::RecordKind::kChunk, file.chunks(), body));
  }
  Xxh3 hash;
  hash.add(audio);
  file.finish({format, chunk_frames, audio.size() / format.frame_bytes()}, hash.value());
  return sink.bytes;
}

enum class Via : uint8_t { kFile, kPipe };
enum class OnDamage : uint8_t { kThrow, kGoOn };

struct OpenFile {
  explicit OpenFile(Bytes contents, Via via = Via::kFile, OnDamage on_damage = OnDamage::kThrow,
                    unsigned threads = 1)
      : bytes(std::move(contents)),
        around(threads),
        input(via == Via::kFile ? static_cast<Source&>(file) : pipe) {
    if (on_damage == OnDamage::kGoOn) {
      around.context.on_damage = [this](const Damage& found) { damage.push_back(found); };
    }
    reader = dense::open_reader(input, around.context);
  }

  Bytes audio() const { return read_all(*reader); }

  Bytes bytes;
  MemorySource file{bytes};
  PipeSource pipe{bytes};
  Surroundings around;
  std::vector<Damage> damage;
  Input input;
  std::unique_ptr<AudioReader> reader;
};

}  // namespace mochi::test
