// What follows the audio, and whether it may be more of it.
#include "containers/envelope/extra_chunks.h"
#include "containers/files.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

File ape_footer() { return "APETAGEX" + little(2000, 4) + little(32, 4) + File(16, 0); }
File info_list() { return chunk("LIST", "INFO" + chunk("INAM", "Tide")); }
File bare_title() { return id3v2(id3v2_frame("TIT2", '\0' + File(100, 'a'))); }

TEST_CASE("audio that a stale size misses is told of, whatever lies around it") {
  const File audio = tones(kCd);
  const File start = riff(fmt() + chunk("data", audio.substr(0, 400)));
  const File missed = audio.substr(400);
  const File other = GENERATE(info_list(), bare_title(), id3v1("Tide"), ape_footer());
  const Medium medium = GENERATE(Medium::kFile, Medium::kPipe);
  for (const File& file : {start + missed + other, start + other + missed}) {
    const Reading reading = read_file(file, medium);
    CHECK(reading.whole.tail_may_be_audio);
    CHECK(reading.notes.size() == 1);
    CHECK(same(restore(reading), file));
  }
}

TEST_CASE("the second of two joined files is told of") {
  const File audio = tones(kCd);
  Description description;
  description.format = kCd;
  description.frames = audio.size() / kCd.frame_bytes();
  const char* extension = GENERATE("wav", "rf64", "w64", "aiff", "aifc", "caf");
  INFO(extension);
  const File file = write_file(description, description, audio, target_named(extension));
  CHECK(read_file(file + file).whole.tail_may_be_audio);
}

TEST_CASE("chunks, tags and filling are not taken for missed audio") {
  const File file = riff(fmt() + chunk("data", tones(kCd)) + info_list()) + File(500, 0) +
                    bare_title() + bare_title() + ape_footer() + id3v1("Tide");
  const Reading reading = read_file(file);
  CHECK(!reading.whole.tail_may_be_audio);
  CHECK(reading.notes.empty());
}

TEST_CASE("tags outside the chunks would be missed too") {
  using Names = std::vector<std::string>;
  const auto missed_in = [](const File& file) {
    return containers::extra_chunk_ids(read_file(file).whole.envelope.value());
  };
  const File wav = riff(fmt() + chunk("data", tones(kCd)));
  CHECK(missed_in(wav).empty());
  CHECK(missed_in(bare_title() + wav) == Names{"ID3"});
  CHECK(missed_in(wav + bare_title()) == Names{"ID3"});
  CHECK(missed_in(wav + ape_footer() + id3v1("Tide")) == Names{"ID3", "APE"});
}

}  // namespace
}  // namespace mochi::test
