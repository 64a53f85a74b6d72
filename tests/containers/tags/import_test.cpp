#include "containers/tags/sources.h"
#include "metadata/charset.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

std::string info_field(const std::string& id, const std::string& text) {
  return id + number(text.size(), 4, ByteOrder::kLittle) + text + std::string(text.size() % 2, 0);
}

std::string padded(std::string text, size_t size) {
  text.resize(size);
  return text;
}

TEST_CASE("a code page is guessed from all fields together") {
  const std::string artist = info_field("IART", "\xCA\xE8\xED\xEE");  // Too short to tell alone.
  const std::string title = info_field("INAM", "\xC3\xF0\xF3\xEF\xEF\xE0 \xEA\xF0\xEE\xE2\xE8");
  const containers::ImportedTags found =
      imported({{"LIST", "INFO" + title + artist + info_field("IPRD", "声")}});
  CHECK(found.metadata.tags == Tags{"TITLE=Группа крови", "ARTIST=Кино", "ALBUM=声"});
  REQUIRE(found.notes.size() == 1);
  CHECK(found.notes[0].code == NoteCode::kGuessedCodePage);
}

TEST_CASE("CSET declares the code page, wherever it stands") {
  const containers::ImportedTags found =
      imported({{"LIST", "INFO" + info_field("INAM", "\x96\xE9\x82\xCC\x93\xB9")},
                {"CSET", number(932, 8, ByteOrder::kLittle)}});
  CHECK(found.metadata.tags == Tags{"TITLE=夜の道"});
  CHECK(found.notes.empty());
}

TEST_CASE("text that a Unicode tag overrules is not worth a note") {
  const containers::ImportedTags found = imported(
      {{"LIST", "INFO" + info_field("INAM", "\xC9t\xE9")}, {"id3 ", id3(frame("TIT2", "\3Été"))}});
  CHECK(found.metadata.tags == Tags{"TITLE=Été"});
  CHECK(found.notes.empty());
}

TEST_CASE("bext becomes tags, and its time outranks a copy in ID3") {
  const std::string bext = padded("Dawn\r\n", 256) + padded("Unit", 32) + std::string(32, 'R') +
                           "2024-05-0104:31:07" + number(5'000'000'000, 8, ByteOrder::kLittle) +
                           "\1\0"s + padded("\x06\xAB", 254) + "A=PCM\r\n";
  const std::string stale = id3(frame("TXXX", "\0time_reference\0"s + "7"));
  CHECK(imported({{"id3 ", stale}, {"bext", bext}}).metadata.tags ==
        Tags{"TIME_REFERENCE=5000000000", "DESCRIPTION=Dawn", "ORIGINATOR=Unit",
             "ORIGINATOR_REFERENCE=" + std::string(32, 'R'), "ORIGINATION_DATE=2024-05-01",
             "ORIGINATION_TIME=04:31:07", "UMID=0x06AB" + std::string(60, '0'),
             "CODING_HISTORY=A=PCM"});
  CHECK(imported({{"bext", "Cut short"}}).metadata.tags == Tags{"DESCRIPTION=Cut short"});
}

TEST_CASE("the main fields of iXML become tags") {
  const std::string xml = R"(<?xml version="1.0"?><BWFXML><!-- <TAKE>9</TAKE> -->
    <SCENE kind="x"> 12B </SCENE><TAKE/><TAPE></TAPE><PROJECT>R&amp;D &#x58F0; & co</PROJECT>
    <SPEED><NOTE>pulled down</NOTE><TIMECODE_RATE>25/1</TIMECODE_RATE>
      <TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI>1</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI>
      <TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>4</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO></SPEED>
    <NOTE><![CDATA[a < b]]></NOTE>
    <TRACK_LIST><TRACK><NAME>Boom</NAME><INTERLEAVE_INDEX>2</INTERLEAVE_INDEX></TRACK></TRACK_LIST>
    </BWFXML>)";
  CHECK(imported({{"iXML", xml + '\0'}}).metadata.tags ==
        Tags{"SCENE=12B", "PROJECT=R&D 声 & co", "TIMECODE_RATE=25/1", "NOTE=a < b",
             "CHANNEL_NAME_2=Boom", "TIME_REFERENCE=4294967300"});
  for (size_t size = 0; size < xml.size(); ++size) {
    CHECK(imported({{"iXML", xml.substr(0, size)}}).metadata.tags.size() <= 6);
  }
}

TEST_CASE("CAF's info and AU's annotation become tags") {
  const auto tags_in = [](std::string_view id, const std::string& body) {
    return imported({{std::string(id), body}}, "", ByteOrder::kBig).metadata.tags;
  };
  CHECK(tags_in("info", number(9, 4) + "title\0Été\0track number\0003\0mood\0calm\0\0\0"s) ==
        Tags{"TITLE=Été", "TRACKNUMBER=3", "MOOD=calm"});
  CHECK(tags_in(containers::kAuAnnotationId, "Title=a=b\nTrack=3\nso x = 1\nthere\n\0\0"s) ==
        Tags{"TITLE=a=b", "TRACKNUMBER=3", "COMMENT=so x = 1\nthere"});
  CHECK(tags_in(containers::kAuAnnotationId, "\1\2binary").empty());
}

}  // namespace
}  // namespace mochi::test
