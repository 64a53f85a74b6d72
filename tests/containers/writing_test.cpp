#include <sndfile.h>

#include <cstdio>

#include "containers/families/wav.h"
#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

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
  const char* extension = GENERATE("wav", "rf64", "w64", "aiff", "caf", "au", "sph");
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

TEST_CASE("a container of libsndfile's whose bytes do not add up says so") {
  const File pcm = tones(kCd, 5000);
  const File sphere = fresh_file(kCd, pcm, "sph");
  const Reading cut = read_file(sphere.substr(0, sphere.size() - 12'000));
  CHECK(same(cut.audio, pcm.substr(0, 8000)));
  CHECK(cut.notes.size() == 1);
  CHECK(!cut.whole.envelope);

  // libsndfile takes the length from the size of the file. Only two headers are held against that.
  const std::string_view extension = GENERATE("sph", "avr", "mat", "svx", "paf", "sf", "pvf");
  INFO(extension);
  const AudioFormat mono = {22050, 1, 16};
  const File audio = tones(mono);
  const Reading longer = read_file(fresh_file(mono, audio, extension) + audio);
  CHECK(longer.audio.size() == 2 * audio.size());
  CHECK(longer.audio.starts_with(audio));
  CHECK(longer.notes.size() == (extension == "sph" || extension == "svx" ? 1u : 0u));
}

TEST_CASE("IRCAM's magic number comes in both byte orders") {
  const File pcm = tones(kCd);
  File file = fresh_file(kCd, pcm, "sf");
  std::reverse(file.begin(), file.begin() + 4);
  CHECK(same(read_file(file).audio, pcm));
}

TEST_CASE("data with a rate of 0 is written only as raw PCM") {
  const Description data = {{0, 1, 16}, 2, {}, {}, {}};
  CHECK(write_file(data, data, "abcd", {Container::kRaw}) == "abcd");
  CHECK(failure_of([&] { write_file(data, data, "abcd", target_named("wav")); }) ==
        ErrorKind::kUnsupported);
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

TEST_CASE("raw output takes every type that is exact, and no other") {
  const auto as_raw = [](const AudioFormat& format, const File& pcm, SampleType type,
                         SampleLayout layout) {
    const Description description = {format, 1, {}, {}, {}};
    return write_file(description, description, pcm,
                      {.container = Container::kRaw, .layout = layout, .raw_type = type});
  };
  using enum SampleType;
  const AudioFormat mono = {8000, 1, 16};
  const AudioFormat mu_law = {8000, 1, 8, kMuLaw};
  const AudioFormat floats = {8000, 1, 32, kFloat};
  CHECK(as_raw(mono, little(0xC000, 2), kFloat, {4}) == little(0xBF00'0000, 4));
  CHECK(as_raw(mono, little(0x1234, 2), kInteger, {3, 0, ByteOrder::kBig}) == big(0x123400, 3));
  CHECK(as_raw({8000, 1, 32}, little(1, 4), kFloat, {8, 0, ByteOrder::kBig}) ==
        big(0x3E00'0000'0000'0000, 8));
  CHECK(as_raw(floats, little(0x3F00'0000, 4), kFloat, {8}) == little(0x3FE0'0000'0000'0000, 8));
  CHECK(as_raw(mu_law, "\x80", kInteger, {2}) == little(32124, 2));
  CHECK(as_raw({8000, 1, 8, kALaw}, "\xD5", kInteger, {4}) == little(8 << 16, 4));
  CHECK(as_raw(mu_law, "\x80", kMuLaw, {1}) == "\x80");
  const auto is_refused = [&](const AudioFormat& format, SampleType type, uint8_t bytes) {
    return failure_of([&] { as_raw(format, File(format.frame_bytes(), 0), type, {bytes}); }) ==
           ErrorKind::kUnsupported;
  };
  CHECK(is_refused({8000, 1, 32}, kFloat, 4));
  CHECK(is_refused({8000, 1, 64, kFloat}, kFloat, 4));
  CHECK(is_refused(floats, kInteger, 4));
  CHECK(is_refused(mono, kInteger, 1));
  CHECK(is_refused(mu_law, kInteger, 1));
  CHECK(is_refused(mu_law, kALaw, 1));
  CHECK(is_refused({8000, 1, 8}, kMuLaw, 1));
}

TEST_CASE("a fresh file carries the tags when asked, or says that it cannot") {
  const auto [extension, carries] = GENERATE(table<const char*, bool>({{"wav", true},
                                                                       {"rf64", true},
                                                                       {"aiff", true},
                                                                       {"caf", true},
                                                                       {"au", true},
                                                                       {"w64", false},
                                                                       {"sph", false}}));
  INFO(extension);
  Description description = read_file(riff(fmt() + chunk("data", "abcd"))).whole;
  description.metadata.tags = {"TITLE=Été"};
  containers::Target target = target_named(extension);
  CHECK(
      read_file(write_file(description, description, "abcd", target)).whole.metadata.tags.empty());

  target.writes_tags = true;
  Surroundings around;
  PipeSink sink;
  const auto writer = containers::make_writer(sink, description, target, around.context);
  writer->write(Pcm::copy_of(as_bytes("abcd")));
  writer->finish(description);
  const Reading reading = read_file(File(as_text(sink.bytes)));
  CHECK(reading.audio == "abcd");
  CHECK((reading.whole.metadata == description.metadata) == carries);
  CHECK(around.notes.empty() == carries);
}

TEST_CASE("tags that come after the header was written are noted") {
  Description description = {kCd, 0, {}, {}, {}};
  Surroundings around;
  PipeSink sink;
  const auto writer =
      containers::make_writer(sink, description, {.writes_tags = true}, around.context);
  description.metadata.tags = {"TITLE=Late"};
  writer->finish(description);
  CHECK(around.notes.size() == 1);
}

TEST_CASE("BW64 is written under its own name, even from kept RF64") {
  const Reading rf64 = read_file(fresh_file(kCd, tones(kCd), "rf64"));
  const File bw64 = write_file(rf64.whole, rf64.whole, rf64.audio, target_named("bw64"));
  CHECK(same(bw64, "BW64" + restore(rf64).substr(4)));
}

TEST_CASE("sowt at other than 16 bits comes with a warning") {
  const uint8_t bits = GENERATE(8, 16, 24);
  Surroundings around;
  PipeSink sink;
  containers::make_writer(sink, {{8000, 1, bits}, 0, {}, {}, {}},
                          {Container::kAifc, 0, SampleLayout()}, around.context);
  CHECK(around.notes.size() == (bits == 16 ? 0u : 1u));
}

}  // namespace
}  // namespace mochi::test
