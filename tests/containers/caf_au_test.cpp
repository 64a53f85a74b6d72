#include "containers/odd_files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

File big_endian(const File& pcm, const AudioFormat& format = kCd) {
  return stored(pcm, format, {static_cast<uint8_t>(format.sample_bytes()), 0, ByteOrder::kBig});
}

TEST_CASE("CAF with odd sizes and chunks gives the audio that is there") {
  const File pcm = tones(kCd);
  const File audio = big_endian(pcm);
  const File info = caf_chunk("info", big(1, 4) + "title\0Tide\0"s);
  const AudioFormat mono8 = {44100, 1, 8};
  check_odd_files({
      {"plain", caf_start() + caf_data(audio), pcm},
      {"large chunk", caf_start() + caf_chunk("free", File(60'001, 0)) + caf_data(audio), pcm},
      {"chunks after", caf_start() + caf_data(audio) + caf_chunk("ours", "odd") + info, pcm},
      {"open size", caf_start() + info + caf_data(audio, UINT64_MAX), pcm},
      {"size of 0", caf_start() + caf_data(audio, 0), pcm, kGuessed},
      {"only the edit count", caf_start() + caf_data(audio, 4) + info, pcm, kGuessed},
      {"stale size", caf_start() + caf_data(audio, 404) + info, pcm, kGuessed},
      {"cut short", caf_start() + caf_data(audio, 90'004), pcm, kGuessed},
      {"no audio", caf_start() + caf_data(""), ""},
      {"fractional rate", caf_start(16, 2, "lpcm", 0, 44099.9) + caf_data(audio), pcm, kGuessed},
      {"padded", caf_start(8, 1) + caf_data(tones(mono8)) + '\0' + info, tones(mono8), false,
       mono8},
  });
}

TEST_CASE("AU with odd sizes and rates gives the audio that is there") {
  const File pcm = tones(kCd);
  const File audio = big_endian(pcm);
  const auto size = static_cast<uint32_t>(pcm.size());
  File dec = "dns.";
  for (const uint32_t field : {24u, size, 3u, 44100u, 2u}) dec += little(field, 4);
  check_odd_files({
      {"plain", au_header(size) + audio, pcm},
      {"long note", au_header(size, 3, 44100, File(60'001, 0)) + audio, pcm},
      {"open size", au_header(UINT32_MAX) + audio, pcm},
      {"ID3v1", au_header(size) + audio + id3v1("Title"), pcm},
      {"size of 0", au_header(0) + audio, pcm, kGuessed},
      {"stale size", au_header(400) + audio, pcm, kGuessed},
      {"cut short", au_header(2 * size) + audio, pcm, kGuessed},
      {"filled up", au_header(size) + audio + File(68, 0), pcm, kGuessed},
      {"offset of 0", (au_header(size) + audio).replace(4, 4, big(0, 4)), pcm, kGuessed},
      {"sign-extended rate", au_header(size, 3, 0xFFFF'AC44) + audio, pcm, kGuessed},
      {"little-endian", dec + pcm, pcm},
  });
}

TEST_CASE("every kind of CAF and AU sample is read") {
  using enum SampleType;
  const auto [bits, type, id, encoding] =
      GENERATE(table<uint8_t, SampleType, File, uint32_t>({{8, kMuLaw, "ulaw", 1},
                                                           {8, kALaw, "alaw", 27},
                                                           {8, kInteger, "lpcm", 2},
                                                           {24, kInteger, "lpcm", 4},
                                                           {32, kInteger, "lpcm", 5},
                                                           {32, kFloat, "lpcm", 6},
                                                           {64, kFloat, "lpcm", 7}}));
  const AudioFormat format = {44100, 2, bits, type};
  const File pcm = tones(format);
  const File audio = big_endian(pcm, format);
  const uint32_t flags = type == kFloat ? 1 : 0;
  check_odd_files({
      {"CAF", caf_start(bits, 2, id, flags) + caf_data(audio), pcm, false, format},
      {"little-endian CAF", caf_start(bits, 2, id, flags + 2) + caf_data(pcm), pcm, false, format},
      {"AU", au_header(pcm.size(), encoding) + audio, pcm, false, format},
  });
}

TEST_CASE("the tags of CAF and AU are imported") {
  const File file =
      GENERATE(caf_start() + caf_data("abcd") + caf_chunk("info", big(1, 4) + "title\0Tide\0"s),
               au_header(4, 3, 44100, "title=Tide\0\0"s) + "abcd");
  CHECK(read_file(file).whole.metadata.tags == std::vector<std::string>{"TITLE=Tide"});
}

TEST_CASE("CAF may hold 24 bits in words") {
  const AudioFormat format = {44100, 2, 24};
  const File file =
      caf_start(24, 2, "lpcm", 2, 44100, 4) + caf_data(stored(tones(format), format, {4, 8}));
  CHECK(same(read_file(file).audio, tones(format)));
  CHECK(same(restore(read_file(file)), file));
}

TEST_CASE("AU from 2 GiB up has its whole length") {
  const uint64_t bytes = (GENERATE(uint64_t{2}, uint64_t{3}, uint64_t{5}) << 30) + 400;
  const uint32_t size = GENERATE_COPY(static_cast<uint32_t>(bytes), 0u, UINT32_MAX);
  HugeSource source(au_header(size), bytes, "");
  Input input(source);
  Surroundings around;
  CHECK(containers::open_reader(input, {}, around.context)->description().frames == bytes / 4);
}

TEST_CASE("compressed CAF and AU are refused by name, and senseless ones as damaged") {
  const auto [file, kind, word] = GENERATE(table<File, ErrorKind, std::string>(
      {{caf_start(0, 2, "alac") + caf_data("abcd"), ErrorKind::kUnsupported, "Apple Lossless"},
       {caf_start(0, 2, "aac ") + caf_data("abcd"), ErrorKind::kUnsupported, "AAC"},
       {au_header(4, 23) + "abcd", ErrorKind::kUnsupported, "G.721"},
       {caf_start(16, 2, "lpcm", 0, -1) + caf_data("abcd"), ErrorKind::kDamaged, "rate"},
       {caf_start(), ErrorKind::kDamaged, "no audio chunk"},
       {au_header(4, 3, 0) + "abcd", ErrorKind::kDamaged, "rate"}}));
  const File& bad = file;
  const Error error = error_of([&] { read_file(bad); }).value_or(Error({}, ""));
  CHECK(error.kind() == kind);
  CHECK(std::string(error.what()).find(word) != std::string::npos);
}

}  // namespace
}  // namespace mochi::test
