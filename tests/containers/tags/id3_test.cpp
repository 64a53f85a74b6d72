#include "containers/tags/id3.h"

#include "base/memory.h"
#include "containers/tags/sources.h"
#include "flac/id3_tags.h"
#include "support/catch.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

Tags tags_in(const std::string& frames, char version = 3) {
  return imported({{"id3 ", id3(frames, version)}}).metadata.tags;
}

TEST_CASE("ID3v2.4 with plain sizes gives the whole cover and the later tags") {
  // The first size is not synchsafe. The second could be, and would end among zeros.
  const std::string image = kGif + std::string(GENERATE(200, 270), '\0') + ';';
  const std::string cover = frame("APIC", "\0image/gif\0\3\0"s + image);
  const std::string artist = frame("TPE1", "\0Gulls"s);
  for (const std::string& frames : {cover + artist, artist + cover + std::string(50, '\0')}) {
    const containers::ImportedTags found = imported({{"id3 ", id3(frames, 4)}});
    CHECK(found.metadata.tags == Tags{"ARTIST=Gulls"});
    REQUIRE(found.metadata.blocks.size() == 1);
    CHECK(as_text(read_picture(found.metadata.blocks[0].body).data) == image);
    CHECK(!found.has_leftovers);
  }
}

TEST_CASE("a date of ID3v2.3 keeps its day and time") {
  const std::string year = frame("TYER", '\0' + "2001"s);
  const std::string day = frame("TDAT", "\1\xFF\xFE"s + "0\0"s + "3\0"s + "0\0"s + "2\0"s);
  CHECK(tags_in(day + year) == Tags{"DATE=2001-02-03"});
  CHECK(tags_in(year + day + frame("TIME", '\0' + "0405"s)) == Tags{"DATE=2001-02-03 04:05"});
  CHECK(imported({{"id3 ", id3(day)}}).has_leftovers);
}

TEST_CASE("credits, movements and grouping become tags") {
  CHECK(tags_in(frame("IPLS", "\0producer\0Ann\0cello\0Bo, Jr.\0mix\0Cy"s)) ==
        Tags{"MIXER=Cy", "PERFORMER:CELLO=Bo, Jr.", "PRODUCER=Ann"});
  CHECK(tags_in(frame("TMCL", "\3oboe\0Di"s), 4) == Tags{"PERFORMER:OBOE=Di"});
  CHECK(tags_in(frame("MVNM", "\0Largo"s) + frame("MVIN", '\0' + "2"s) + frame("GRP1", "\0Sea"s)) ==
        Tags{"MOVEMENTNAME=Largo", "MOVEMENTNUMBER=2", "GROUPING=Sea"});
  CHECK(
      tags_in(frame("TCON", "\0(17)"s) + frame("PCST", "\0\0\0\0"s) + frame("WOAR", "http://a")) ==
      Tags{"GENRE=Rock", "PODCAST=1", "ARTISTWEBPAGE=http://a"});
}

TEST_CASE("a repeated value is stored once") {
  const std::string gulls = frame("TPE1", "\0Gulls"s);
  CHECK(tags_in(gulls + frame("TPE1", "\0Terns"s) + gulls) == Tags{"ARTIST=Gulls", "ARTIST=Terns"});
}

TEST_CASE("the fields that a frame's flags add are not text") {
  CHECK(tags_in(frame("TIT2", "G\0Tide"s, 0x20)) == Tags{"TITLE=Tide"});
  CHECK(tags_in(frame("TIT2", "\0\0\0\3\0\xFF\0z"s, 0x03), 4) == Tags{"TITLE=ÿz"});
  const std::string deflated = "\x78\x01\x01\5\0\xFA\xFF\0Tide\x03\xBD\x01\x87"s;
  CHECK(tags_in(frame("TIT2", "\0\0\0\5"s + deflated, '\x80')) == Tags{"TITLE=Tide"});
}

TEST_CASE("only ID3's Latin-1 frames are read in a code page") {
  const std::string frames = frame("TIT2", "\0\xCA\xE8\xED\xEE"s) +
                             frame("TALB", "\1\xFF\xFE\xC9\0"s) + frame("TPE1", "\3É"s) +
                             frame("APIC", "\0\0\3\xDF\0"s + kGif);
  const Metadata metadata = imported({{"id3 ", id3(frames)}}, "CP1251").metadata;
  CHECK(metadata.tags == Tags{"TITLE=Кино", "ALBUM=É", "ARTIST=É"});
  CHECK(read_picture(metadata.blocks.at(0).body).description == "Я");
}

TEST_CASE("a flood of frames or values stops at the limit") {
  std::string values;
  for (int i = 0; i < 30'000; ++i) values += '\0' + std::to_string(i);
  const containers::ImportedTags found =
      imported({{"id3 ", id3(frame("TPE1", values) + frame("TCOM", values))}});
  CHECK(found.metadata.tags.size() == kMaxTags / 2);
  CHECK(found.notes.size() == 1);
  const std::string bomb = frame("TIT2", std::string(100'000, 'x'), '\x80');
  CHECK(imported({{"id3 ", id3(bomb)}}).notes.size() == 1);
}

TEST_CASE("all leading tags are measured, with the zeros after them") {
  const auto measured = [](const std::string& file) {
    MemorySource source(as_bytes(file));
    Input input(source);
    return containers::leading_id3_bytes(input);
  };
  CHECK(measured("\0\0fLaC"s) == 0);
  CHECK(measured(id3("abc") + id3("", 4) + "\0\0fLaC"s) == 25);
}

TEST_CASE("around FLAC, what becomes no tag is a leftover") {
  const auto leaves_some = [](const std::string& id3v2, const std::string& title = {}) {
    Surroundings surroundings;
    Description description;
    description.metadata.tags = {"title=Tide and time"};
    const std::string id3v1 =
        title.empty() ? "" : "TAG" + title + std::string(125 - title.size(), 0);
    flac::import_id3(as_bytes(id3v2), as_bytes(id3v1), description, surroundings.context);
    return description.has_leftovers;
  };
  const std::string artist = frame("TPE1", "\0Gulls"s);
  CHECK(!leaves_some(id3(artist + frame("TIT2", "\0Tide and time"s) + frame("TALB", "\0"s))));
  CHECK(!leaves_some(id3(artist) + id3(artist), "Tide and"));
  CHECK(leaves_some("", "Other"));
  CHECK(leaves_some(id3(artist) + id3(frame("TPE1", "\0Terns"s))));
  for (const std::string& extra :
       {frame("POPM", "a@b\0\xFF"s), frame("GEOB", "\0\0\0marks\0CUE"s), frame("TZZZ", "\0?"s),
        frame("UFID", "owner\0id"s), frame("TALB", "\x80secret", 0x40), "\0\0junk"s}) {
    CAPTURE(extra);
    CHECK(leaves_some(id3(artist + extra)));
  }
}

}  // namespace
}  // namespace mochi::test
