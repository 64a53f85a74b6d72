#include <sndfile.h>

#include <cstdio>

#include "containers/envelope/envelope_blocks.h"
#include "containers/families/wav.h"
#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

containers::Target target_named(std::string_view extension) {
  return containers::target_for_extension(extension).value_or(containers::Target{Container::kFlac});
}

File fresh_file(const AudioFormat& format, const File& pcm, std::string_view extension) {
  const Description description = {format, pcm.size() / format.frame_bytes(), {}, {}, {}};
  return write_file(description, description, pcm, target_named(extension));
}

/// Integers at the top of 32 bits, and other types as Pcm has them.
File read_with_libsndfile(const File& file, const AudioFormat& format) {
  const std::unique_ptr<FILE, int (*)(FILE*)> disk(std::tmpfile(), std::fclose);
  std::fwrite(file.data(), 1, file.size(), disk.get());
  std::rewind(disk.get());
  SF_INFO info{};
  const std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound(
      sf_open_fd(fileno(disk.get()), SFM_READ, &info, SF_FALSE), sf_close);
  REQUIRE(sound);
  CHECK(info.samplerate == static_cast<int>(format.rate));
  CHECK(info.channels == format.channels);
  const sf_count_t count = info.frames * info.channels;
  File audio(count * (format.type == SampleType::kInteger ? 4 : format.sample_bytes()), 0);
  void* into = audio.data();
  if (format.type == SampleType::kInteger) {
    sf_read_int(sound.get(), static_cast<int*>(into), count);
  } else if (format.bits == 32) {
    sf_read_float(sound.get(), static_cast<float*>(into), count);
  } else if (format.bits == 64) {
    sf_read_double(sound.get(), static_cast<double*>(into), count);
  } else {
    sf_read_raw(sound.get(), into, count);
  }
  return audio;
}

File at_full_scale(const File& pcm, const AudioFormat& format) {
  if (format.type != SampleType::kInteger) return pcm;
  return stored(pcm, format, {4, static_cast<uint8_t>(32 - format.bits)});
}

TEST_CASE("libsndfile and mochi both read what mochi writes") {
  const char* extension = GENERATE("wav", "RF64", "w64", "aif", "aifc", "caf", "au");
  for (const AudioFormat& format : std::vector<AudioFormat>{kCd,
                                                            {8000, 1, 8},
                                                            {8000, 2, 12},
                                                            {96000, 3, 20},
                                                            {2'400'000, 10, 24},
                                                            {48000, 2, 32},
                                                            {48000, 2, 32, SampleType::kFloat},
                                                            {48000, 1, 64, SampleType::kFloat},
                                                            {8000, 1, 8, SampleType::kALaw},
                                                            {8000, 2, 8, SampleType::kMuLaw}}) {
    INFO(extension << ", " << int{format.bits} << " bits of type "
                   << static_cast<int>(format.type));
    const File pcm = tones(format, 1000);
    const File file = fresh_file(format, pcm, extension);
    CHECK(same(read_with_libsndfile(file, format), at_full_scale(pcm, format)));
    const Reading reading = read_file(file);
    CHECK(reading.whole.format.type == format.type);
    CHECK(same(at_full_scale(reading.audio, reading.whole.format), at_full_scale(pcm, format)));
    CHECK(reading.notes.empty());
  }
}

TEST_CASE("audio of unknown length is written to files and pipes") {
  const char* extension = GENERATE("wav", "rf64", "w64", "aiff", "caf", "sph");
  const Medium medium = GENERATE(Medium::kFile, Medium::kPipe);
  INFO(extension);
  const AudioFormat format = {44100, 1, 24};
  const Description unknown = {format, {}, {}, {}, {}};
  const File pcm = tones(format);
  const Reading reading =
      read_file(write_file(unknown, unknown, pcm, target_named(extension), medium), medium);
  CHECK(same(reading.audio, pcm));
  if (medium == Medium::kFile) CHECK(reading.notes.empty());
}

TEST_CASE("the rarer containers of libsndfile go both ways") {
  const char* extension = GENERATE("nist", "voc", "paf", "sf", "pvf", "avr", "mat", "svx");
  INFO(extension);
  const AudioFormat format = {22050, 1, 16};
  const Reading reading = read_file(fresh_file(format, tones(format), extension));
  CHECK((reading.whole.format == format));
  CHECK(same(reading.audio, tones(format)));
  CHECK(reading.notes.empty());
}

TEST_CASE("a container of libsndfile's that is cut short says so") {
  const char* extension = GENERATE("caf", "au", "sph");
  INFO(extension);
  const File pcm = tones(kCd, 5000);
  const File file = fresh_file(kCd, pcm, extension);
  const Reading reading = read_file(file.substr(0, file.size() - 12'000));
  CHECK(same(reading.audio, pcm.substr(0, 8000)));
  CHECK(reading.notes.size() == 1);
  CHECK(!reading.whole.envelope);
}

TEST_CASE("CAF may leave its size open, and may not hold compressed audio") {
  File file = fresh_file(kCd, tones(kCd), "caf");
  file.replace(file.find("data") + 4, 8, File(8, '\xFF'));
  CHECK(same(read_file(file).audio, tones(kCd)));
  file.replace(file.find("lpcm"), 4, "aac ");
  CHECK(failure_of([&] { read_file(file); }) == ErrorKind::kUnsupported);
}

TEST_CASE("what libsndfile would misread is refused") {
  const AudioFormat mono = {22050, 1, 16};
  File voc = fresh_file(mono, tones(mono), "voc");
  voc.insert(voc.size() - 1, '\2' + little(100, 3) + File(100, 'a'));
  CHECK(failure_of([&] { read_file(voc); }) == ErrorKind::kUnsupported);
  File svx = fresh_file(mono, tones(mono), "svx");
  svx.insert(svx.find("BODY"), big_chunk("CHAN", big(6, 4)));
  CHECK(failure_of([&] { read_file(svx); }) == ErrorKind::kUnsupported);
}

TEST_CASE("fresh WAV is plain where it can be and extensible where not") {
  const File pcm = tones(kCd);
  CHECK(same(fresh_file(kCd, pcm, "wav"), riff(fmt() + chunk("data", pcm))));
  const AudioFormat odd = {44100, 1, 20, SampleType::kInteger, 0x8};
  CHECK(same(fresh_file(odd, tones(odd), "wav"),
             riff(extensible(24, 20, 1, 0x8) + chunk("data", stored(tones(odd), odd, {3, 4})))));
}

TEST_CASE("WAV becomes RF64 past 4 GiB, in the room that an unknown length reserves") {
  const uint64_t frames = uint64_t{1} << 30;
  CHECK(containers::fresh_wav(kCd, frames - 10).container == Container::kWav);
  const containers::WavStyle growable = {.ds64 = containers::Ds64::kReserved};
  const Envelope large = containers::fresh_wav(kCd, frames, growable);
  CHECK(large == containers::fresh_wav(kCd, frames));
  CHECK(large.head.size() == containers::fresh_wav(kCd, {}, growable).head.size());
  const File sizes = little(4 * frames + 72, 8) + little(4 * frames, 8) + little(frames, 8);
  CHECK(as_text(large.head) == "RF64\xFF\xFF\xFF\xFFWAVE" + chunk("ds64", sizes + File(4, 0)) +
                                   fmt() + chunk("data", "", UINT32_MAX));
}

TEST_CASE("a target that cannot hold the audio exactly is refused") {
  const auto failure = [](const AudioFormat& format, uint64_t frames,
                          const containers::Target& to) {
    const Description description = {format, frames, {}, {}, {}};
    return failure_of([&] { write_file(description, description, tones(format, 10), to); });
  };
  CHECK(failure(kCd, uint64_t{1} << 30, target_named("aiff")) == ErrorKind::kUnsupported);
  CHECK(failure({8000, 1, 32, SampleType::kFloat}, 10, target_named("sph")) ==
        ErrorKind::kUnsupported);
  CHECK(failure({96000, 1, 16}, 10, target_named("svx")) == ErrorKind::kUnsupported);
  CHECK(failure(kCd, 10, {Container::kRaw, 0, SampleLayout{1}}) == ErrorKind::kUnsupported);
}

TEST_CASE("extensions name targets, and an envelope restores to its family only") {
  CHECK(containers::extension_of(target_named("AIF")) == "aiff");
  CHECK(containers::extension_of(target_named("snd")) == "au");
  CHECK(!containers::target_for_extension("flac"));
  const Reading aifc = read_file(fresh_file(kCd, tones(kCd), "aifc"));
  CHECK(write_file(aifc.whole, aifc.whole, aifc.audio, target_named("aiff")).substr(8, 4) ==
        "AIFC");
  CHECK(same(write_file(aifc.whole, aifc.whole, aifc.audio, target_named("wav")),
             fresh_file(kCd, tones(kCd), "wav")));
}

File read_raw(const File& file, const AudioFormat& format, const SampleLayout& layout,
              Medium medium) {
  MemorySource memory(as_bytes(file));
  PipeSource pipe(as_bytes(file));
  Input input(medium == Medium::kFile ? static_cast<Source&>(memory) : pipe);
  Surroundings around;
  return File(
      as_text(read_all(*containers::open_raw_reader(input, format, layout, around.context))));
}

TEST_CASE("raw samples go both ways in every layout") {
  const ByteOrder order = GENERATE(ByteOrder::kLittle, ByteOrder::kBig);
  const bool is_unsigned = GENERATE(false, true);
  for (uint8_t bits = 4; bits <= 32; bits += 4) {
    const AudioFormat format = {8000, 3, bits};
    const File pcm(as_text(make_pcm(Signal::kNoise, format, 50)));
    const Description description = {format, 50, {}, {}, {}};
    for (uint8_t bytes = format.sample_bytes(); bytes <= 4; ++bytes) {
      for (const int shift : {0, 8 * bytes - bits}) {
        INFO(int{bits} << " bits in " << int{bytes} << " bytes, shifted by " << shift);
        const SampleLayout layout = {bytes, static_cast<uint8_t>(shift), order, is_unsigned};
        const File file = write_file(description, description, pcm, {Container::kRaw, 0, layout});
        CHECK(same(file, stored(pcm, format, layout)));
        CHECK(same(read_raw(file, format, layout, Medium::kPipe), pcm));
      }
    }
  }
}

TEST_CASE("raw input that belies its format is refused") {
  const Medium medium = GENERATE(Medium::kFile, Medium::kPipe);
  const auto failure = [&](const File& file, uint8_t bits, const SampleLayout& layout) {
    return failure_of([&] { read_raw(file, {8000, 1, bits}, layout, medium); });
  };
  CHECK(failure("abc", 16, {2}) == ErrorKind::kDamaged);
  CHECK(failure(little(2048, 2), 12, {2}) == ErrorKind::kDamaged);
  CHECK(failure(little(1, 2), 12, {2, 4}) == ErrorKind::kDamaged);
  CHECK(failure("ab", 24, {2}) == ErrorKind::kUsage);
}

std::vector<File> kept_blocks(const File& file) {
  std::vector<File> bodies;
  for (const Block& block : containers::envelope_to_blocks(read_file(file).whole)) {
    bodies.emplace_back(as_text(block.body));
  }
  return bodies;
}

TEST_CASE("orderly chunks are kept in flac's layout") {
  const File wav =
      riff(chunk("bext", "odd") + fmt(24, 1) + chunk("data", "abc") + chunk("iXML", "<a/>"));
  CHECK(kept_blocks(wav) == std::vector<File>{"riff" + wav.substr(0, 12),
                                              "riff" + chunk("bext", "odd"), "riff" + fmt(24, 1),
                                              "riff" + chunk("data", "", 3),
                                              "riff" + chunk("iXML", "<a/>")});
  const File aiff = form("AIFF", comm(1) + ssnd("abcd"));
  CHECK(kept_blocks(aiff) == std::vector<File>{"aiff" + aiff.substr(0, 12), "aiff" + comm(1),
                                               "aiff" + ssnd("abcd").substr(0, 16)});
  CHECK(kept_blocks(fresh_file(kCd, "abcd", "w64")).front().starts_with("w64 riff"));
  CHECK(kept_blocks(wav + id3v1("Title")).front().starts_with("moch"));
}

TEST_CASE("a chunk too large for a block is split over ours") {
  const Description whole =
      read_file(riff(fmt() + chunk("data", "abcd") + chunk("JUNK", File(17 << 20, 'x')))).whole;
  Description kept = {
      whole.format, whole.frames, {}, {{}, containers::envelope_to_blocks(whole)}, {}};
  REQUIRE(kept.metadata.blocks.size() == 2);
  CHECK(kept.metadata.blocks[0].body.size() == kMaxBlockBytes);
  Surroundings around;
  containers::envelope_from_blocks(kept, around.context);
  CHECK((kept.envelope == whole.envelope));
}

TEST_CASE("kept chunks that belong to other audio stay in the metadata") {
  const File wav = riff(fmt() + chunk("data", "abcd")) + GENERATE(File(), File("junk"));
  const Description whole = read_file(wav).whole;
  Description kept = {
      whole.format, whole.frames, {}, {{}, containers::envelope_to_blocks(whole)}, {}};
  switch (GENERATE(0, 1, 2)) {
    case 0: kept.frames = 2; break;
    case 1: kept.format.rate = 48000; break;
    default: kept.metadata.blocks.back().body.pop_back();
  }
  const Metadata before = kept.metadata;
  Surroundings around;
  containers::envelope_from_blocks(kept, around.context);
  CHECK(!kept.envelope);
  CHECK((kept.metadata == before));
  CHECK(around.notes.size() == 1);
}

TEST_CASE("an envelope is plain only if a fresh header of a known length equals it") {
  const File wav = riff(fmt() + chunk("data", "abcd"));
  CHECK(containers::has_plain_envelope(read_file(wav).whole));
  CHECK(!containers::has_plain_envelope(read_file(wav + "x").whole));
  CHECK(!containers::has_plain_envelope(read_file(riff(fmt() + chunk("data", ""))).whole));
  CHECK(!containers::has_plain_envelope(read_file(wav, Medium::kPipe).at_start));
}

}  // namespace
}  // namespace mochi::test
