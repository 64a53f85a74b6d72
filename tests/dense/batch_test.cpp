// Chunks that are decoded together come out as they would alone.
#include <algorithm>
#include <vector>

#include "dense/files.h"
#include "support/catch.h"
#include "support/difference.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

constexpr AudioFormat kBatchFormat = {.rate = 44100, .channels = 2, .bits = 16};
constexpr size_t kBatchChunkFrames = 1100;

TEST_CASE("a batch may mix methods, lengths and numbers of rows", "[tiers]") {
  std::vector<Bytes> audio;
  std::vector<Buffer<uint8_t>> bodies;
  for (const int level : {0, 5, 6}) {
    for (const Signal signal : kSignals) {
      audio.push_back(make_pcm(signal, kBatchFormat, kBatchChunkFrames - audio.size()));
      bodies.push_back(
          dense::encode_chunk(Pcm::copy_of(audio.back()), kBatchFormat, dense::find_level(level)));
    }
  }
  const std::vector<ByteView> views(bodies.begin(), bodies.end());
  const std::vector<Pcm> back = dense::decode_chunks(views, {kBatchFormat, kBatchChunkFrames, {}});
  REQUIRE(back.size() == audio.size());
  for (size_t i = 0; i < audio.size(); ++i) {
    CAPTURE(i);
    CHECK(std::ranges::equal(back[i].bytes(), audio[i]));
  }
}

TEST_CASE("an invalid chunk under a sound checksum costs no other of its batch") {
  constexpr size_t kChunks = 9;
  const size_t victim = GENERATE(1, 3, 4, 8);
  const size_t chunk_bytes = kBatchChunkFrames * kBatchFormat.frame_bytes();
  Bytes audio = make_pcm(Signal::kTones, kBatchFormat, kChunks * kBatchChunkFrames);
  const dense::StreamInfo info = {kBatchFormat, kBatchChunkFrames, kChunks * kBatchChunkFrames};
  MemorySink sink;
  dense::FileWriter file(sink, info);
  for (Pcm rest = Pcm::copy_of(audio); !rest.empty();) {
    Buffer<uint8_t> body =
        dense::encode_chunk(rest.take(chunk_bytes), kBatchFormat, dense::find_level(0));
    if (file.chunks() == victim) body.resize(body.size() * 3 / 4);
    file.write_framed_chunk(frame_record(dense::RecordKind::kChunk, file.chunks(), body));
  }
  file.finish(info, 0);

  const OpenFile opened(sink.bytes, Via::kFile, OnDamage::kGoOn);
  std::fill_n(&audio[victim * chunk_bytes], chunk_bytes, 0);
  CHECK(difference(opened.audio(), audio) == "");
  REQUIRE(opened.damage.size() == 1);
  CHECK(opened.damage[0].error.position().frame == victim * kBatchChunkFrames);
}

}  // namespace
}  // namespace mochi::test
