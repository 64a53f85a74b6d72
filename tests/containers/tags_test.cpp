#include "containers/files.h"
#include "metadata/picture.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

using Tags = std::vector<std::string>;

File wav_with(const File& before, const File& after = "") {
  return riff(fmt() + before + chunk("data", "abcd") + after);
}

Tags tags_of(const File& file) { return read_file(file).whole.metadata.tags; }

Tags tags_of_id3(const File& tag) { return tags_of(wav_with(chunk("id3 ", tag))); }

TEST_CASE("INFO and AIFF text become tags, in any encoding") {
  const File info = "INFO" + chunk("IART", "\xC9mile \x96\0"s) + chunk("INAM", "声\0\xFF"s, 5) +
                    chunk("IPRD", "\xFF\xFEZ\0\xF0\x58\0\0"s) + chunk("ICMT", "  \0"s) +
                    chunk("IXYZ", "unknown") + chunk("ITRK", "7");
  CHECK(tags_of(wav_with(chunk("LIST", info))) ==
        Tags{"ARTIST=Émile –", "TITLE=声", "ALBUM=Z声", "TRACKNUMBER=7"});
  CHECK(tags_of(form("AIFF", big_chunk("NAME", "odd") + comm(0) + ssnd("") +
                                 big_chunk("ANNO", "a") + big_chunk("ANNO", "b"))) ==
        Tags{"TITLE=odd", "COMMENT=a", "COMMENT=b"});
}

TEST_CASE("every version and encoding of ID3v2 is read") {
  CHECK(tags_of_id3(id3v2("TT2\0\0\4\0Old"s, 2)) == Tags{"TITLE=Old"});
  CHECK(tags_of_id3(id3v2(id3v2_frame("TIT2", "\1\xFF\xFE\xC9\0\xF0\x58"s))) == Tags{"TITLE=É声"});
  CHECK(tags_of_id3(id3v2(id3v2_frame("TPE1", "\3É\0B"s), 4)) == Tags{"ARTIST=É", "ARTIST=B"});
  CHECK(tags_of_id3(id3v2(id3v2_frame("TALB", "\0\x80 5"s))) == Tags{"ALBUM=€ 5"});
  CHECK(tags_of_id3(id3v2(id3v2_frame("TALB", "\0Été"s))) == Tags{"ALBUM=Été"});
  CHECK(tags_of_id3(id3v2(id3v2_frame("TXXX", "\0Mood\0calm"s))) == Tags{"MOOD=calm"});
  CHECK(tags_of_id3(id3v2("TIT2\0\0\0\3\0\0\0\xFF\0z"s, 3, '\x80')) == Tags{"TITLE=ÿz"});
  CHECK(tags_of_id3(id3v2(big(6, 4) + File(6, 0) +
                              id3v2_frame("TYER",
                                          "\0"
                                          "1999"s),
                          3, 0x40)) == Tags{"DATE=1999"});
}

TEST_CASE("tags are found around the file, and the richest kind wins") {
  const File tag = id3v2(id3v2_frame("TIT2", "\0Two"s));
  const File info = chunk("LIST", "INFO" + chunk("INAM", "Info") + chunk("IART", "Artist"));
  CHECK(tags_of(tag + wav_with("")) == Tags{"TITLE=Two"});
  CHECK(tags_of(wav_with("") + tag) == Tags{"TITLE=Two"});
  CHECK(tags_of(wav_with("") + id3v1("One")) == Tags{"TITLE=One"});
  CHECK(tags_of(wav_with(info, chunk("ID3 ", tag)) + id3v1("One")) ==
        Tags{"TITLE=Two", "ARTIST=Artist"});
  CHECK(
      read_file(wav_with(info), Medium::kFile, {.import_tags = false}).whole.metadata.tags.empty());
}

TEST_CASE("a pipe shows the tags in its tail at the end") {
  const Reading reading = read_file(wav_with(chunk("LIST", "INFO" + chunk("INAM", "Head")),
                                             chunk("LIST", "INFO" + chunk("IART", "Tail"))),
                                    Medium::kPipe);
  CHECK(reading.at_start.metadata.tags == Tags{"TITLE=Head"});
  CHECK(reading.whole.metadata.tags == Tags{"TITLE=Head", "ARTIST=Tail"});
}

TEST_CASE("cover art becomes a picture block, once") {
  const File gif = "GIF89a\x12\0\x10\0\x81\0\0"s;
  const File tag = id3v2(id3v2_frame("APIC", "\0image/wrong\0\4Back\0"s + gif));
  const Metadata metadata = read_file(tag + wav_with(chunk("id3 ", tag))).whole.metadata;
  REQUIRE(metadata.blocks.size() == 1);
  CHECK(read_picture(metadata.blocks[0].body) ==
        Picture{4, "image/gif", "Back", 18, 16, 24, 4, Bytes(gif.begin(), gif.end())});
}

TEST_CASE("a tag that cannot be imported is named in a note and still restored") {
  const File frame =
      GENERATE(id3v2_frame("TXXX", "\0a=b\0c"s), id3v2_frame("TCON", File(2000, '(')),
               "TIT2\0\0\0\5\0\x80\xFF\xFF\xFF\xFFx"s);
  const File file = wav_with(chunk("id3 ", id3v2(frame + id3v2_frame("TALB", "\0Kept"s))));
  const Reading reading = read_file(file);
  CHECK(reading.whole.metadata.tags == Tags{"ALBUM=Kept"});
  CHECK(reading.notes.size() == 1);
  CHECK(same(restore(reading), file));
}

}  // namespace
}  // namespace mochi::test
