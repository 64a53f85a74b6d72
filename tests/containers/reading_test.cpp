#include "base/limits.h"
#include "containers/odd_files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

File title_list() { return chunk("LIST", "INFO" + chunk("INAM", "Title\0"s)); }

TEST_CASE("WAV with wrong sizes gives the audio that is there") {
  const File pcm = tones(kCd);
  const File long_pcm = tones(kCd, 300'000);

  const File ape = "items" + ("APETAGEX" + little(2000, 4) + little(37, 4) + File(16, 0));
  const File tags = id3v2(id3v2_frame("TIT2", "\0Title"s)) + ape + id3v1("Title");
  for (const uint32_t size : {0u, 0x7FFF'FFFFu, 0x7FFF'F000u, 0xFFFF'FFFFu}) {
    INFO(size);
    const File unsized = riff(fmt() + chunk("data", pcm, size), size);
    check_odd_files({
        {"alone", unsized, pcm, kGuessed},
        {"with chunks", unsized + title_list() + chunk("ours", "odd"), pcm, kGuessed},
        {"with ID3v1", unsized + id3v1("Title"), pcm, kGuessed},
        {"with every tag", unsized + tags, pcm, kGuessed},
    });
  }
  check_odd_files({
      {"plain", riff(fmt() + chunk("data", pcm)), pcm},
      {"wrong RIFF size", riff(fmt() + chunk("data", pcm) + title_list(), 36), pcm},
      {"cut short", riff(fmt() + chunk("data", pcm)).substr(0, 445), pcm.substr(0, 400), kGuessed},
      {"no audio", riff(fmt() + chunk("data", "")), ""},
      {"no audio but chunks", riff(fmt() + chunk("data", "") + chunk("ours", "odd")), ""},
      {"partial frame", riff(fmt() + chunk("data", pcm + "abc") + title_list()), pcm, kGuessed},
      {"stale size", riff(fmt() + chunk("data", long_pcm, 4002) + title_list()), long_pcm,
       kGuessed},
      {"long and unsized", riff(fmt() + chunk("data", long_pcm, 0) + title_list()), long_pcm,
       kGuessed},
  });
}

TEST_CASE("WAV with odd chunks gives the right audio") {
  const AudioFormat mono24 = {44100, 1, 24};
  const File pcm = tones(kCd);
  const File odd = tones(mono24);
  const File data = chunk("data", pcm);
  const File wav = riff(fmt() + data);
  check_odd_files({
      {"padded", riff(fmt(24, 1) + chunk("data", odd) + title_list()), odd, false, mono24},
      {"unpadded", riff(fmt(24, 1) + chunk("data", odd, 3003) + title_list()), odd, false, mono24},
      {"unpadded at the end", riff(fmt(24, 1) + chunk("data", odd, 3003)), odd, false, mono24},
      {"unpadded head", riff(chunk("bext", "abc", 3) + chunk("ours", "a", 1) + fmt() + data), pcm},
      {"padded with a letter", riff(chunk("bext", "abcd", 3) + chunk("ours", "") + fmt() + data),
       pcm},
      {"format last", riff(data + title_list() + fmt()), pcm},
      {"long format", riff(chunk("fmt ", fmt_body() + File(25, '\xEE')) + data), pcm},
      {"short format", riff(chunk("fmt ", fmt_body().substr(0, 14)) + data), pcm},
      {"size too small", riff(chunk("fmt ", fmt_body() + "\0\0"s, 16) + data), pcm, kGuessed},
      {"size too large", riff(fmt() + chunk("LIST", "INFO", 1u << 30) + data), pcm, kGuessed},
      {"size into the audio", riff(fmt() + chunk("LIST", "INFO", 24) + data), pcm, kGuessed},
      {"junk between", riff(fmt() + chunk("iXML", "<metadata>text") + File(7, 0) + data), pcm,
       kGuessed},
      {"two audio chunks", riff(fmt() + data + data), pcm, kGuessed},
      {"two files", wav + wav, pcm, kGuessed},
      {"tags around", id3v2(File(20, 0)) + File(5, 0) + wav + id3v1("Title"), pcm},
      {"junk before", File(128, 'j') + wav, pcm, kGuessed},
      {"junk after", wav + File(999, '\xEE'), pcm, kGuessed},
      {"last chunk cut short", wav + chunk("LIST", "INFO", 100), pcm, kGuessed},
  });
}

TEST_CASE("a mention of the audio chunk is not taken for one") {
  const File pcm = tones(kCd);
  const File data = chunk("data", pcm);
  const File marker = chunk(
      "cue ", little(1, 4) + little(1, 4) + little(7, 4) + "data" + File(8, 0) + little(7, 4));
  const File label =
      chunk("LIST", "adtl" + chunk("labl", little(1, 4) + "data\0\0"s) + chunk("note", "abcd"));
  const File webp = id3v2(id3v2_frame("PRIV", "\0"s + chunk("RIFF", "WEBPVP8 ")));
  check_odd_files({
      {"marker", riff(fmt() + data + marker), pcm},
      {"marker and ID3v1", riff(fmt() + data + marker) + id3v1("Title"), pcm},
      {"label", riff(fmt() + data + marker + label), pcm},
      {"label and junk", riff(fmt() + data + label) + File(9, 0), pcm},
      {"RIFF in a tag", riff(fmt() + data + label) + webp, pcm},
      {"marker and junk first", riff(fmt() + marker + File(6, 0) + data), pcm, kGuessed},
      {"a true one in a wrong size", riff(fmt() + data + chunk("LIST", "INFO", 24) + data), pcm,
       kGuessed},
  });
}

TEST_CASE("every kind of WAV sample is read") {
  const auto of = [](const std::string& name, const File& format_chunk, AudioFormat format,
                     bool is_guessed = false) {
    const File pcm = tones(format);
    return OddFile{name, riff(format_chunk + chunk("data", pcm)), pcm, is_guessed, format};
  };
  File ambisonic = extensible(16, 16, 4, 0);
  ambisonic.replace(36, 12, "\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0"s);
  const AudioFormat cd8 = {44100, 2, 8};
  const File pcm = tones(kCd);
  const File rifx =
      big_chunk("fmt ", big(0x10002, 4) + big(44100, 4) + big(0, 4) + big(0x40010, 4)) +
      big_chunk("data", stored(pcm, kCd, {2, 0, ByteOrder::kBig}));
  const File rf64 = "WAVE" + chunk("ds64", File(8, 0) + little(pcm.size(), 8) + File(12, 0)) +
                    fmt() + chunk("data", pcm, UINT32_MAX) + chunk("ours", "");
  check_odd_files({
      of("32 bits", extensible(32, 32), {44100, 2, 32}),
      of("0 valid bits", extensible(16, 0), kCd),
      of("float", fmt(32, 2, 3), {44100, 2, 32, SampleType::kFloat}),
      of("double", fmt(64, 2, 3), {44100, 2, 64, SampleType::kFloat}),
      of("A-law", fmt(8, 1, 6), {44100, 1, 8, SampleType::kALaw}),
      of("mu-law", fmt(8, 1, 7), {44100, 1, 8, SampleType::kMuLaw}),
      of("usual mask", extensible(16, 16, 6, 0x60F), {44100, 6, 16}),
      of("unusual mask", extensible(16, 16, 4, 0x5003), {44100, 4, 16, {}, 0x5003}),
      of("ambisonic", ambisonic, {44100, 4, 16, {}, 0}),
      of("many channels", fmt(16, 64), {44100, 64, 16}),
      of("wrong alignment", fmt(16, 2, 1, 2), kCd, kGuessed),
      of("no subformat", fmt(16, 2, 0xFFFE), kCd, kGuessed),
      {"8 bits", riff(fmt(8) + chunk("data", stored(tones(cd8), cd8, {1, 0, {}, true}))),
       tones(cd8), false, cd8},
      {"RIFX", big_chunk("RIFX", "WAVE" + rifx), pcm},
      {"RF64", chunk("RF64", rf64, UINT32_MAX), pcm},
      {"BW64", chunk("BW64", rf64, UINT32_MAX), pcm},
  });
}

TEST_CASE("every kind of AIFF is read") {
  const auto of = [](const File& type, uint32_t said_bits, AudioFormat format, ByteOrder order,
                     bool is_unsigned = false) {
    const File pcm = tones(format);
    const SampleLayout layout = {static_cast<uint8_t>(format.bits / 8), 0, order, is_unsigned};
    const File file = form("AIFC", comm(1001, said_bits, type) + ssnd(stored(pcm, format, layout)));
    return OddFile{type, file, pcm, false, format};
  };
  const auto kBig = ByteOrder::kBig;
  const auto kLittle = ByteOrder::kLittle;
  const File pcm = tones(kCd);
  const File audio = stored(pcm, kCd, {2, 0, kBig});
  File fractional = comm(1001);
  fractional[20] = 0x40;
  check_odd_files({
      of("NONE", 8, {44100, 2, 8}, kBig),
      of("twos", 16, kCd, kBig),
      of("sowt", 24, {44100, 2, 24}, kLittle),
      of("raw ", 8, {44100, 2, 8}, kBig, true),
      of("in24", 16, {44100, 2, 24}, kBig),
      of("in32", 16, {44100, 2, 32}, kBig),
      of("42ni", 24, {44100, 2, 24}, kLittle),
      of("23ni", 32, {44100, 2, 32}, kLittle),
      of("FL32", 32, {44100, 2, 32, SampleType::kFloat}, kBig),
      of("fl64", 16, {44100, 2, 64, SampleType::kFloat}, kBig),
      of("alaw", 16, {44100, 2, 8, SampleType::kALaw}, kBig),
      of("ULAW", 16, {44100, 2, 8, SampleType::kMuLaw}, kBig),
      {"plain", form("AIFF", comm(1001) + ssnd(audio)), pcm},
      {"offset", form("AIFF", comm(1001) + ssnd(audio, 13)), pcm},
      {"format last", form("AIFF", ssnd(audio) + comm(1001)), pcm},
      {"no sound chunk", form("AIFF", comm(0) + big_chunk("NAME", "odd")), ""},
      {"wrong count", form("AIFF", comm(7) + ssnd(audio)), pcm, kGuessed},
      {"only a count", form("AIFF", comm(1001) + big_chunk("SSND", File(8, 0) + audio, 0)), pcm},
      {"unsized", form("AIFF", comm(0) + big_chunk("SSND", File(8, 0) + audio, 0)), pcm, kGuessed},
      {"fractional rate", form("AIFF", fractional + ssnd(audio)), pcm, kGuessed},
  });
}

TEST_CASE("valid bits count only where the rest are known to be zero") {
  const auto [bytes, valid] = GENERATE(
      table<int, int>({{1, 5}, {2, 8}, {2, 12}, {3, 16}, {3, 20}, {4, 8}, {4, 16}, {4, 24}}));
  const AudioFormat format = {44100, 2, static_cast<uint8_t>(valid)};
  const SampleLayout layout = {static_cast<uint8_t>(bytes), static_cast<uint8_t>(8 * bytes - valid),
                               ByteOrder::kLittle, bytes == 1};
  const File pcm = tones(format);
  File file = riff(extensible(8 * bytes, valid) + chunk("data", stored(pcm, format, layout)));
  const Reading narrow = read_file(file);
  CHECK(narrow.whole.format.bits == valid);
  CHECK(same(narrow.audio, pcm));
  CHECK(same(restore(narrow), file));
  check_blocks_restore(narrow.whole);
  CHECK(read_file(file, Medium::kPipe).whole.format.bits == 8 * bytes);

  const Reading whole_bytes = read_file(file, Medium::kFile, {.keeps_whole_bytes = true});
  CHECK(whole_bytes.whole.format.bits == (valid + 7) / 8 * 8);
  CHECK(same(restore(whole_bytes), file));
  check_blocks_restore(whole_bytes.whole);

  file[file.size() - bytes] |= 1;
  const Reading wide = read_file(file);
  CHECK(wide.whole.format.bits == 8 * bytes);
  CHECK(wide.notes.size() == 1);
  CHECK(same(restore(wide), file));
}

TEST_CASE("24 bits in words are told by the block alignment, and 1 bit becomes 4") {
  const AudioFormat format = {44100, 2, 24};
  const File words = stored(tones(format), format, {4, 8});
  CHECK(same(read_file(riff(fmt(24, 2, 1, 8) + chunk("data", words))).audio, tones(format)));
  CHECK(read_file(form("AIFF", comm(1, 1) + ssnd("\x80\0"s))).audio == "\xF8\0"s);
}

TEST_CASE("ignoring sizes takes all that follows as audio") {
  const File rest = tones(kCd) + title_list();
  const File file = riff(fmt() + chunk("data", rest, 8));
  const Reading reading = read_file(file, GENERATE(Medium::kFile, Medium::kPipe), {true});
  CHECK(same(reading.audio, rest.substr(0, rest.size() / 4 * 4)));
  CHECK(same(restore(reading), file));
}

TEST_CASE("a WAV file past 4 GiB has its whole length") {
  const uint64_t bytes = (uint64_t{9} << 30) + 400;
  const uint32_t size = GENERATE_COPY(static_cast<uint32_t>(bytes), 0u, UINT32_MAX, 0x7FFF'FFFFu);
  HugeSource source(riff(fmt() + chunk("data", "", size)), bytes, title_list());
  Input input(source);
  Surroundings around;
  const auto reader = containers::open_reader(input, {}, around.context);
  CHECK(reader->description().frames.value_or(0) == bytes / 4);
  CHECK(reader->description().metadata.tags == std::vector<std::string>{"TITLE=Title"});
  reader->seek(bytes / 4 - 3);
  CHECK(read_all(*reader) == Bytes(12));
}

TEST_CASE("a chunk past the limit is refused without being read") {
  const bool is_first = GENERATE(true, false);
  const File start = is_first ? fmt() : fmt() + chunk("data", "abcd");
  HugeSource source(riff(start + chunk("JUNK", "", 1u << 30)), 1u << 30, chunk("data", ""));
  Input input(source);
  Surroundings around;
  CHECK(failure_of([&] { containers::open_reader(input, {}, around.context); }) ==
        ErrorKind::kUnsupported);
}

TEST_CASE("seeking lands on the frame, forwards only in a pipe") {
  const File pcm = tones(kCd);
  const Description plain = {kCd, 1001, {}, {}, {}};
  const auto target = target_named(GENERATE("wav", "aiff", "caf"));
  const File file = write_file(plain, plain, pcm, target);
  MemorySource memory(as_bytes(file));
  PipeSource pipe(as_bytes(file));
  Input input(GENERATE(true, false) ? static_cast<Source&>(memory) : pipe);
  Surroundings around;
  const auto reader = containers::open_reader(input, {}, around.context);
  reader->seek(700);
  CHECK(as_text(reader->read(2).bytes()) == pcm.substr(2800, 8));
  if (input.size()) {
    reader->seek(1);
    CHECK(as_text(reader->read(1).bytes()) == pcm.substr(4, 4));
  }
  reader->seek(UINT64_MAX);
  CHECK(reader->read(1).empty());
}

TEST_CASE("bad files are refused with the right kind of error and a position") {
  const File data = chunk("data", tones(kCd));
  File many_chunks;
  for (size_t i = 0; i < kMaxChunks; ++i) many_chunks += chunk("JUNK", "");
  const File mp3 = "\xFF\xFB\x90\0"s + File(413, 0);
  const File aac = "\xFF\xF1\x50\x80\x02\x1F"s + File(10, 0);
  const File flac_frame = "\xFF\xF9\x50\x80\x02\x1F"s + File(10, 0);
  const std::vector<std::pair<ErrorKind, std::vector<File>>> cases = {
      {ErrorKind::kDamaged,
       {riff(""), riff(fmt()), riff(data), riff(fmt() + data).substr(0, 30),
        riff(fmt(16, 0) + data), riff(chunk("fmt ", "ab") + data),
        riff(fmt() + chunk("LIST", tones(kCd), 0xFFFF'FFF0)), form("AIFF", comm(5)), ".snd\0\0"s}},
      {ErrorKind::kUnsupported,
       {riff(fmt(4, 2, 0x11) + data), riff(fmt(36) + data), riff(fmt(16, 2, 3) + data),
        riff(fmt(16, kMaxChannels + 1) + data), riff(many_chunks + fmt() + data),
        form("AIFC", comm(1, 16, "ima4") + ssnd("")), id3v2("") + mp3 + mp3 + mp3, aac + aac + aac,
        "\0\0\0\x20"
        "ftypM4A "s,
        "wvpk"}},
      // No kind of audio file that is known here.
      {ErrorKind::kUsage,
       {"", "RIFF", "some text", id3v2(""), flac_frame + flac_frame + flac_frame,
        File(as_text(random_bytes(50'000))), "PK\3\4" + riff(fmt() + data)}},
  };
  const Medium medium = GENERATE(Medium::kFile, Medium::kPipe);
  for (const auto& [kind, files] : cases) {
    for (const File& file : files) {
      INFO("file " << &file - files.data() << " of kind " << static_cast<int>(kind));
      const Error error = error_of([&] { read_file(file, medium); }).value_or(Error({}, ""));
      CHECK(error.kind() == kind);
      CHECK(error.position().byte.has_value());
      if (kind == ErrorKind::kUsage) CHECK(error.position().byte == 0u);
    }
  }
}

}  // namespace
}  // namespace mochi::test
