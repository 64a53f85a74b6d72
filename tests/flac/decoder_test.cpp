#include <functional>
#include <random>

#include "flac/streams.h"
#include "kernels/kernels.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"
#include "mochi/decoder.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using flac::FrameHeader;

/// A frame whose subframes `write` provides, for what our encoder never writes.
Bytes craft_frame(const FrameHeader& header, const std::function<void(codes::BitWriter&)>& write) {
  codes::BitWriter out;
  flac::write_frame_header(out, header);
  write(out);
  out.align();
  out.write(kernels::active().checksum.crc16(0, out.bytes()), 16);
  return out.take();
}

Bytes constant_frame(const FrameHeader& header, int64_t value) {
  return craft_frame(header, [&](codes::BitWriter& out) {
    out.write(0, 8);
    out.write_signed(value, header.bits);
  });
}

Bytes craft_stream(const flac::StreamInfo& info, std::initializer_list<Bytes> frames) {
  const Block block = flac::to_block(info);
  Bytes file = flac::write_blocks(flac::BlockList{block});
  for (const Bytes& frame : frames) append(file, frame);
  return file;
}

constexpr AudioFormat kMono8 = {8000, 1, 8};

TEST_CASE("frame headers have the specification's bits") {
  // From the second example of RFC 9639.
  const Bytes known = {0xFF, 0xF8, 0x69, 0x98, 0x00, 0x0F, 0x99};
  const FrameHeader header = flac::read_frame_header(known, {}).value();
  CHECK(
      (header.block_size == 16 && header.rate == 44100 && header.bits == 16 && header.number == 0));
  CHECK(header.stereo == flac::Stereo::kSideRight);
  codes::BitWriter out;
  flac::write_frame_header(out, header);
  CHECK(out.take() == known);
  CHECK(!flac::read_frame_header(ByteView(known).first(6), {}));
}

TEST_CASE("escaped partitions decode, also those of no bits") {
  const Bytes frame = craft_frame({false, 0, 16, 8000, 1, 8}, [](codes::BitWriter& out) {
    out.write(0b0'001001'0, 8);  // Fixed, order 1.
    out.write(10, 8);
    out.write(0b00'0001, 6);
    out.write(0b1111'00011, 9);
    for (int i = 0; i < 7; ++i) out.write_signed(-1, 3);
    out.write(0b1111'00000, 9);
  });
  CHECK(read_flac(craft_stream({16, 16, 0, 0, kMono8}, {frame})) ==
        Bytes{10, 9, 8, 7, 6, 5, 4, 3, 3, 3, 3, 3, 3, 3, 3, 3});
}

TEST_CASE("a frame may be far larger than its samples") {
  const Bytes frame = craft_frame({false, 0, 256, 8000, 1, 8}, [](codes::BitWriter& out) {
    out.write(0b0'001000'0, 8);  // Fixed, order 0.
    out.write(0b00'0000'0000, 10);
    for (int i = 0; i < 256; ++i) codes::write_rice(out, codes::fold(127), 0);
  });
  CHECK(read_flac(craft_stream({256, 256, 0, 0, kMono8}, {frame})) == Bytes(256, 127));
}

TEST_CASE("a side channel may have 33 bits") {
  const AudioFormat format = {8000, 2, 32};
  const Bytes frame =
      craft_frame({false, 0, 1, 8000, 2, 32, flac::Stereo::kMidSide}, [](codes::BitWriter& out) {
        out.write(0, 8);
        out.write_signed(-1, 32);
        out.write(0, 8);
        out.write_signed(UINT32_MAX, 33);
      });
  CHECK(read_flac(craft_stream({16, 16, 0, 0, format}, {frame})) ==
        to_pcm({INT32_MAX, INT32_MIN}, format));
}

TEST_CASE("variable blocks decode with their flag, and without as before 2007") {
  const bool flag = GENERATE(true, false);
  Bytes expected(16, 1);
  expected.resize(56, 2);
  expected.resize(76, 3);
  CHECK(read_flac(craft_stream({16, 40, 0, 0, kMono8},
                               {constant_frame({flag, 0, 16, 8000, 1, 8}, 1),
                                constant_frame({flag, 16, 40, 8000, 1, 8}, 2),
                                constant_frame({flag, 56, 20, 8000, 1, 8}, 3)})) == expected);
}

TEST_CASE("a change of format is unsupported, and a sample beyond the depth is damage") {
  const Bytes first = constant_frame({false, 0, 16, 8000, 1, 8}, 1);
  const Bytes faster = constant_frame({false, 1, 16, 16000, 1, 8}, 1);
  const Bytes overflowing = craft_frame({false, 1, 16, 8000, 1, 8}, [](codes::BitWriter& out) {
    out.write(0b0'001000'0, 8);
    out.write(0b00'0000'0111, 10);
    for (int i = 0; i < 16; ++i) codes::write_rice(out, codes::fold(200), 7);
  });
  const flac::StreamInfo info = {16, 16, 0, 0, kMono8};
  CHECK(failure_of([&] {
          read_flac(craft_stream(info, {first, faster}));
        }) == ErrorKind::kUnsupported);
  CHECK(failure_of([&] {
          read_flac(craft_stream(info, {first, overflowing}));
        }) == ErrorKind::kDamaged);
}

TEST_CASE("a frame comes with its place and its fault, and no byte past its end is asked for") {
  struct Handout final : Source {
    size_t read(std::span<uint8_t> into) override {
      const size_t count = std::min({into.size(), rest.size(), size_t{3}});
      has_run_dry |= count == 0;
      std::copy_n(rest.begin(), count, into.begin());
      rest = rest.subspan(count);
      return count;
    }
    ByteView rest;
    bool has_run_dry = false;
  };
  using flac::FrameFault;
  Handout source;
  Input input(source);
  flac::FrameSamples samples;
  for (const FrameHeader& header :
       {FrameHeader{false, 0, 16, 8000, 1, 8}, FrameHeader{false, 1, 999, 96000, 1, 24}}) {
    const Bytes bytes = constant_frame(header, -5);
    source.rest = bytes;
    const flac::Frame frame = flac::FramePeeker().peek(input, kMono8);
    REQUIRE(samples.decode(frame) == FrameFault::kNone);
    CHECK((frame.offset == input.position() && frame.size == bytes.size()));
    CHECK(frame.header.has_format(header.format()));
    CHECK(samples.planes()[0][header.block_size - 1] == -5);
    input.skip(frame.size);
  }
  CHECK(!source.has_run_dry);

  const auto [at, flipped, fault] =
      GENERATE(table<size_t, uint8_t, FrameFault>({{1, 0x10, FrameFault::kNoSyncCode},
                                                   {4, 0x01, FrameFault::kMalformedHeader},
                                                   {7, 0x80, FrameFault::kMalformedSubframe},
                                                   {7, 0x04, FrameFault::kReservedSubframe},
                                                   {7, 0x02, FrameFault::kCutShort},
                                                   {8, 0x01, FrameFault::kWrongCrc}}));
  Bytes damaged = constant_frame({false, 0, 16, 8000, 1, 8}, 1);
  damaged[at] ^= flipped;
  source.rest = damaged;
  CHECK(flac::FramePeeker().peek(input, kMono8).fault == fault);
}

TEST_CASE("audio that imitates the end of its frame and the next header is only audio") {
  const FrameHeader header = {false, 0, 256, 8000, 1, 8};
  const FrameHeader next = {false, 1, 256, 8000, 1, 8};
  // A verbatim frame that is cut short has a CRC that holds, just where the imitation starts.
  Bytes start = craft_frame(header, [](codes::BitWriter& out) { out.write(0b0'000001'0, 8); });
  Bytes samples(start.end() - 2, start.end());
  append(samples, constant_frame(next, 99));
  samples.resize(256, 5);
  const Bytes frame = craft_frame(header, [&](codes::BitWriter& out) {
    out.write(0b0'000001'0, 8);
    for (const uint8_t sample : samples) out.write(sample, 8);
  });
  const Bytes file = craft_stream({256, 256, 0, 0, kMono8}, {frame, constant_frame(next, 7)});
  samples.resize(512, 7);
  CHECK(read_flac(file, GENERATE(1u, 3u)) == samples);

  MemorySource source(file);
  Decoder decoder(source);
  decoder.seek(256);
  Bytes second(256);
  decoder.read(std::span(second));
  CHECK(second == Bytes(256, 7));
}

struct TwentyFrames {
  const Bytes pcm = make_pcm(Signal::kTones, kCd, 20 * 4096);
  Bytes file = write_flac(pcm);
  const std::vector<size_t> offsets = Dissection(file).offsets;
  std::vector<Damage> damage;

  Bytes with_silent_frame(size_t frame) const {
    Bytes audio = pcm;
    std::fill_n(&audio[frame * 4 * 4096], 4 * 4096, 0);
    return audio;
  }
};

TEST_CASE_METHOD(TwentyFrames, "a stream that is joined mid-way starts at its first whole frame") {
  CHECK(read_flac(ByteView(file).subspan(offsets[2] + 5)) ==
        Bytes(pcm.begin() + 3 * 4 * 4096, pcm.end()));
}

TEST_CASE_METHOD(TwentyFrames,
                 "tags at either end are no damage, nor is an unknown length or MD5") {
  if (GENERATE(true, false)) std::fill(&file[22], &file[42], 0);
  Bytes tagged = {'I', 'D', '3', 3, 0, 0, 0, 0, 0, 2, 0, 0};
  append(tagged, file);
  append(tagged, "TAGOld" + std::string(121, '\0') + '\xFF');
  CHECK(read_flac(tagged) == pcm);
  CHECK(decode(tagged).tags == std::vector<std::string>{"TITLE=Old"});

  append(tagged, file);
  CHECK(failure_of([&] { read_flac(tagged); }) == ErrorKind::kDamaged);
}

TEST_CASE_METHOD(TwentyFrames, "damage is placed, and costs one frame") {
  const size_t frame = GENERATE(0, 7, 16, 19);
  file[offsets[frame] + GENERATE(0, 4, 1000)] ^= 0x10;
  const Error error = error_of([&] { read_flac(file, 2); }).value();
  CHECK(error.kind() == ErrorKind::kDamaged);
  CHECK(error.position().byte == offsets[frame]);
  CHECK(error.position().frame == frame * 4096);
  CHECK(read_flac(file, 2, &damage) == with_silent_frame(frame));
  CHECK(damage.at(0).silenced_frames == 4096);
}

TEST_CASE_METHOD(TwentyFrames,
                 "a missing frame is noticed without length or MD5, and made up for") {
  std::fill(&file[22], &file[42], 0);
  file.erase(file.begin() + static_cast<ptrdiff_t>(offsets[5]),
             file.begin() + static_cast<ptrdiff_t>(offsets[6]));
  CHECK(failure_of([&] { read_flac(file); }) == ErrorKind::kDamaged);
  CHECK(read_flac(file, 1, &damage) == with_silent_frame(5));
}

TEST_CASE_METHOD(TwentyFrames,
                 "frames that are overwritten, repeated or misplaced keep the timing") {
  const auto [order, silent] =
      GENERATE(table<std::vector<size_t>, size_t>({{{12, 13, 1, 2, 3, 4}, 0},
                                                   {{0, 1, 0, 1, 3, 4}, 2},
                                                   {{0, 2, 1, 3, 4}, 2},
                                                   {{0, 1, 12, 13, 3, 4}, 2}}));
  Bytes shuffled(file.data(), &file[offsets[0]]);
  for (const size_t frame : order) {
    append(shuffled, ByteView(&file[offsets[frame]], &file[offsets[frame + 1]]));
  }
  append(shuffled, ByteView(file).subspan(offsets[5]));
  CHECK(failure_of([&] { read_flac(shuffled); }) == ErrorKind::kDamaged);
  CHECK(read_flac(shuffled, 1, &damage) == with_silent_frame(silent));
}

TEST_CASE_METHOD(TwentyFrames, "a header that is wiped into the first frame costs only that") {
  std::fill(&file[42], &file[offsets[0] + 100], 0);
  CHECK(read_flac(file, 1, &damage) == with_silent_frame(0));
}

TEST_CASE_METHOD(TwentyFrames, "damage to one block costs no other, and no audio") {
  const Block kept = {BlockType::kApplication, Bytes(50, 'x')};
  MemorySource original(file);
  Input plain(original);
  MemorySink tagged;
  flac::copy_with_edit(plain, tagged, {.metadata = Metadata{{"A=b"}, {kept}}});
  // The signature, STREAMINFO's type, and the seek table's size.
  tagged.bytes[GENERATE(0, 4, 43, 45)] ^= 0x01;

  Surroundings around;
  around.context.on_damage = [&](const Damage& found) { damage.push_back(found); };
  MemorySource source(tagged.bytes);
  Input input(source);
  const auto reader = flac::open_reader(input, around.context);
  CHECK(reader->description().metadata.blocks == std::vector{kept});
  CHECK(read_all(*reader) == pcm);
  CHECK(!damage.empty());
}

TEST_CASE_METHOD(TwentyFrames, "a file that was cut is damaged, and keeps its whole frames") {
  file.resize(offsets[10] + GENERATE(0, 3, 500));
  CHECK(failure_of([&] { read_flac(file); }) == ErrorKind::kDamaged);
  CHECK(read_flac(file, 1, &damage) == Bytes(pcm.data(), &pcm[10 * 4 * 4096]));
}

TEST_CASE_METHOD(TwentyFrames, "a wrong STREAMINFO is damage that costs no audio") {
  file[GENERATE(4, 6, 18, 22, 24, 30)] ^= 0x01;  // Its type, size, rate, length and MD5.
  CHECK(failure_of([&] { read_flac(file); }) == ErrorKind::kDamaged);
  CHECK(read_flac(file, 1, &damage) == pcm);
}

TEST_CASE_METHOD(TwentyFrames, "a flood of false headers hides nothing that follows it") {
  codes::BitWriter header;
  flac::write_frame_header(header, {false, 3, 65535, 44100, 8, 32});
  header.write(0b0'000001'0, 8);  // Verbatim, so that each one claims 2 MB.
  Bytes flooded(file.data(), &file[offsets[3]]);
  for (int i = 0; i < 20'000; ++i) append(flooded, header.bytes());
  flooded.resize(flooded.size() + 100'000);
  append(flooded, ByteView(file).subspan(offsets[3]));
  CHECK(read_flac(flooded, 1, &damage) == pcm);
  CHECK(damage.size() == 1);
}

TEST_CASE("seeking reads little, whatever the blocks, and in Ogg") {
  struct CountingSource final : Source {
    explicit CountingSource(ByteView bytes) : inner(bytes) {}
    size_t read(std::span<uint8_t> into) override {
      const size_t size = inner.read(into);
      count += size;
      return size;
    }
    std::optional<uint64_t> size() const override { return inner.size(); }
    void seek(uint64_t offset) override { inner.seek(offset); }
    MemorySource inner;
    size_t count = 0;
  };
  const Bytes pcm = make_pcm(Signal::kNoise, kCd, 1'500'000);
  flac::Settings settings = flac::settings_for(0, kCd);
  settings.variable_blocks = GENERATE(false, true);
  settings.is_ogg = GENERATE(false, true);
  settings.seek_plan.emplace();
  const Bytes file = write_flac(pcm, kCd, settings);

  Surroundings around;
  CountingSource source(file);
  Input input(source);
  const auto reader = flac::open_reader(input, around.context);
  CHECK(source.count < file.size() / 4);
  for (const size_t frame : {1'400'001, 7, 4096, 800'000, 1'499'999, 0}) {
    reader->seek(1000);
    source.count = 0;
    reader->seek(frame);
    const Pcm piece = reader->read(1);
    REQUIRE(!piece.empty());
    CHECK(std::ranges::equal(piece.bytes(), ByteView(pcm).subspan(4 * frame, piece.size())));
    CHECK(source.count < file.size() / 4);
  }
  reader->seek(2'000'000);
  CHECK(reader->read(1).empty());
}

}  // namespace
}  // namespace mochi::test
