#include <random>
#include <utility>

#include "mochi/mochi.h"
#include "recovery/files.h"
#include "support/catch.h"
#include "support/difference.h"

namespace mochi::test {
namespace {

/// With a chunk before the audio and one after it, which a compressed file keeps.
Bytes wav_with_chunks(size_t frames, size_t chunk_bytes, const AudioFormat& format = kStereo) {
  Bytes wav = make_wav(make_pcm(Signal::kTones, format, frames), format);
  Bytes chunk;
  append(chunk, "junk");
  append(chunk, chunk_bytes, 4, ByteOrder::kLittle);
  append(chunk, random_bytes(chunk_bytes));
  wav = spliced(wav, 12, 0, chunk);
  append(wav, chunk);
  codes::store(&wav[4], wav.size() - 8, 4, ByteOrder::kLittle);
  return wav;
}

struct Protected {
  explicit Protected(FileFormat format, size_t chunk_bytes = 100)
      : wav(wav_with_chunks(70'000, chunk_bytes)),
        plain(compressed(wav, {.format = format, .level = 0, .tags = {"TITLE=Tide"}})),
        file(protected_copy(plain, 25)),
        half((file.size() - plain.size()) / 2) {}

  const Bytes wav;
  const Bytes plain;
  const Bytes file;
  const size_t half;  ///< Of the recovery data.
};

FileFormat each_format() { return GENERATE(FileFormat::kFlac, FileFormat::kMochi); }

TEST_CASE("recovery data changes nothing else, and can be replaced and removed") {
  const Protected a(each_format());
  CHECK(difference(original_of(a.file), a.wav) == "");
  CHECK(a.file.size() <= a.plain.size() * 126 / 100);
  MemorySource source(a.file);
  CHECK(recovery_percent(source) == 25);
  CHECK(difference(protected_copy(a.file, 0), a.plain) == "");
  CHECK(difference(protected_copy(a.file, 7), protected_copy(a.plain, 7)) == "");
  CHECK(difference(healed_exactly(a.file), a.file) == "");
  CHECK(failure_of([&] { protected_copy(a.plain, 101); }) == ErrorKind::kUsage);
}

TEST_CASE("a burst of half the recovery data is healed wherever it falls") {
  const Protected a(each_format());
  const size_t step = a.file.size() / 13;
  for (size_t at = 2000; at < a.file.size(); at += step) {
    CAPTURE(at);
    CHECK(difference(healed_exactly(wiped(a.file, at, a.half, at % 2 * 0xA5)), a.file) == "");
  }
  CHECK(difference(healed_exactly(spliced(a.file, a.file.size() - a.half, a.half)), a.file) == "");
}

TEST_CASE("scattered damage is healed, and so are bytes that were cut out or put in") {
  const Protected a(each_format());
  std::mt19937 dice(1);
  Bytes file = a.file;
  for (int i = 0; i < 8; ++i) file = flipped(file, 2000 + dice() % (file.size() - 2000));
  CHECK(difference(healed_exactly(file), a.file) == "");
  CHECK(difference(healed_exactly(spliced(a.file, a.file.size() / 2, 1234)), a.file) == "");
  CHECK(difference(healed_exactly(spliced(a.file, a.file.size() / 2, 0, random_bytes(77))),
                   a.file) == "");
}

TEST_CASE("a lost first sector costs only the tags, even with large kept chunks behind it") {
  const Protected a(each_format(), GENERATE(100, 60'000));
  for (const Bytes& file : {wiped(a.file, 0, kSector), spliced(a.file, 0, kSector)}) {
    const Salvage salvage(file);
    CHECK(difference(original_of(salvage.file), a.wav) == "");
    CHECK_FALSE(salvage.losses.empty());
    CHECK(failure_of([&] { healed_exactly(file); }) == ErrorKind::kDamaged);
  }
}

TEST_CASE("zeros that fill up the lost last sector of .mochi are dropped") {
  const Bytes pcm = make_pcm(Signal::kNoise, kStereo, 100'000);
  const Bytes file = protected_copy(encode(pcm, kStereo, {FileFormat::kMochi, 0}), 10);
  const Bytes rescued = spliced(file, file.size() - 3000, 3000, Bytes(kSector));
  CHECK(difference(healed_exactly(rescued), file) == "");
}

TEST_CASE("the format and the kept chunks are covered, under whatever name") {
  const Protected a(each_format());
  const size_t chunk = offset_of(a.file, "junk");
  for (const size_t at : {size_t{0}, size_t{4}, size_t{19}, size_t{30}, chunk - 2, chunk + 20,
                          offset_of(a.file, "mochiRS") - 1, a.file.size() - 1}) {
    CAPTURE(at);
    CHECK(difference(healed_exactly(flipped(a.file, at)), a.file) == "");
  }
}

TEST_CASE("wherever a burst falls in the header, exact healing loses nothing or fails") {
  const FileFormat format = each_format();
  const Bytes wav = wav_with_chunks(5000, 20);
  const std::vector<std::string> tags = {"TITLE=Tide", "ARTIST=Someone"};
  const Bytes plain = compressed(wav, {.format = format, .level = 0, .tags = tags});
  const bool is_protected = GENERATE(true, false);
  const Bytes file = is_protected ? protected_copy(plain, 25) : plain;
  const auto [size, fill] = GENERATE(table<size_t, uint8_t>({{8, 0}, {8, 0xFF}, {90, 0}}));
  const size_t first_chunk = offset_of(file, "RIFF");
  for (size_t at = offset_of(file, "TITLE=") - 8; at < first_chunk + 260; at += 3) {
    CAPTURE(at, size, fill, is_protected, format);
    const Bytes damaged = wiped(file, at, size, fill);
    Bytes healed;
    if (failure_of([&] { healed = healed_exactly(damaged); })) {
      CHECK_FALSE((is_protected && at >= first_chunk && at + size <= offset_of(file, "data")));
      CHECK_FALSE(Salvage(damaged).losses.empty());
    } else {
      CHECK(decode(healed).tags == tags);
      CHECK(difference(original_of(healed), wav) == "");
    }
  }
}

TEST_CASE("kept chunks whose application ID is overwritten are damage, and are healed") {
  const Protected a(FileFormat::kFlac);
  const char* const start = GENERATE("riffRIFF", "riffjunk", "riffdata", "mocs");
  const uint8_t fill = GENERATE(0, 0xA5);
  const Bytes file = wiped(a.file, offset_of(a.file, start), 8, fill);
  CHECK(failure_of([&] { original_of(file); }) == ErrorKind::kDamaged);
  CHECK(difference(healed_exactly(file), a.file) == "");
}

TEST_CASE("the tags that damage spared are saved, and the healed file is sound") {
  const Bytes plain = encode(make_pcm(Signal::kTones, kStereo, 3000), kStereo,
                             {.tags = {"A=first", "B=second one", "C=third"}});
  const Bytes file = GENERATE(true, false) ? protected_copy(plain, 5) : plain;
  const Salvage salvage(wiped(file, offset_of(file, "second"), 6));
  CHECK(salvage.losses.size() == 1);
  CHECK(decode(salvage.file).tags == std::vector<std::string>{"A=first", "C=third"});
  CHECK(difference(healed_exactly(salvage.file), salvage.file) == "");
}

TEST_CASE("the speakers of a FLAC file outlast its tags") {
  AudioFormat format = kStereo;
  format.channel_mask = 0x30;
  const Bytes file = protected_copy(encode(make_pcm(Signal::kTones, format, 9000), format), 2);
  CHECK(decode(Salvage(wiped(file, 0, kSector)).file).format == format);
}

TEST_CASE("tag edits keep the recovery data") {
  const Protected a(each_format());
  MemorySource source(a.file);
  MemorySink sink;
  copy_with_tags(source, sink, {"LYRICS=" + std::string(9000, 'a')});
  CHECK(difference(healed_exactly(wiped(sink.bytes, sink.bytes.size() / 2, a.half)), sink.bytes) ==
        "");
}

TEST_CASE("damage to the recovery data costs only that part of it") {
  const Protected a(each_format());
  const Bytes file = wiped(a.file, offset_of(a.file, "mochiRS") + 200, a.half * 3 / 2);
  CHECK(difference(healed_exactly(wiped(file, a.file.size() / 2, 2000)), a.file) == "");
  CHECK(difference(original_of(flipped(a.file, offset_of(a.file, "mochiRS") + 200)), a.wav) == "");
}

TEST_CASE("what is beyond the recovery data becomes silence, and is told apart") {
  const Protected a(each_format());
  const Bytes file = wiped(a.file, a.file.size() / 4, 3 * a.half);
  CHECK(failure_of([&] { healed_exactly(file); }) == ErrorKind::kDamaged);
  const Salvage salvage(file);
  CHECK(salvage.silenced > 0);
  CHECK(decode(salvage.file).pcm.size() == decode(a.plain).pcm.size());
}

TEST_CASE("a damaged file is not protected") {
  const Protected a(each_format());
  for (const bool checks_whole_stream : {false, true}) {
    const Bytes file = flipped(a.plain, a.plain.size() / 2);
    MemorySource source(file);
    MemorySink sink;
    const Context context = Context(1).check_whole_stream(checks_whole_stream);
    CHECK(failure_of([&] { protect(context, source, sink); }) == ErrorKind::kDamaged);
    CHECK(sink.bytes.empty());
  }
}

TEST_CASE("recovery data that was copied to other audio is never applied") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 40'960);
  const Bytes plain = encode(pcm, kStereo);
  const Bytes old = protected_copy(plain, 100);
  const size_t block = offset_of(old, "mocr") - 4;
  Bytes carrier(old.data() + block, old.data() + block + old.size() - plain.size());
  carrier[0] = 2;  // It is no longer the last block.
  const Bytes shorter(pcm.begin(), pcm.end() - 4 * 4096);
  for (const Bytes& audio : {shorter, make_pcm(Signal::kNoise, kStereo, 9000)}) {
    const Bytes file = spliced(encode(audio, kStereo), 42, 0, carrier);
    MemorySource source(file);
    CHECK(recovery_percent(source) == 0);
    CHECK(difference(healed_exactly(file), file) == "");
    const Salvage salvage(wiped(file, file.size() - 20'000, 1000));
    CHECK(salvage.restored == 0);
    CHECK(decode(salvage.file).pcm.size() == audio.size());
  }
}

TEST_CASE("recovery data that is made in several bands is the same as in one") {
  const AudioFormat format = {44100, 2, 24};
  const Bytes plain =
      encode(random_bytes(9'000'000), format, {.format = FileFormat::kMochi, .level = 0});
  const Context context = Context(1).check_whole_stream(false);
  MemorySource source(plain);
  MemorySink file;
  protect(context, source, file, 100);
  source.seek(0);
  PipeSink pipe;
  protect(context, source, pipe, 100);
  CHECK(difference(pipe.bytes, file.bytes) == "");
}

TEST_CASE("C can protect and heal") {
  const Bytes plain = encode(make_pcm(Signal::kTones, kStereo, 9000), kStereo);
  Bytes out;
  const mochi_sink sink = {
      &out,
      [](void* to, const void* data, size_t size) {
        append(*static_cast<Bytes*>(to), {static_cast<const uint8_t*>(data), size});
        return 0;
      },
      nullptr};
  mochi_source source = mochi_memory_source(plain.data(), plain.size());
  REQUIRE(mochi_protect(&source, &sink, 5, nullptr, nullptr) == MOCHI_OK);
  const Bytes file = std::exchange(out, {});
  const Bytes damaged = wiped(file, file.size() - 3000, 1000);
  source = mochi_memory_source(damaged.data(), damaged.size());
  int percent = 0;
  CHECK(mochi_recovery_percent(&source, &percent, nullptr) == MOCHI_OK);
  CHECK(percent == 5);
  CHECK(mochi_protect(&source, &sink, 5, nullptr, nullptr) == MOCHI_DAMAGED);
  size_t places = 0;
  CHECK(mochi_heal(&source, &sink, nullptr, &places, nullptr) == MOCHI_OK);
  CHECK(places == 1);
  CHECK(difference(out, file) == "");
}

}  // namespace
}  // namespace mochi::test
