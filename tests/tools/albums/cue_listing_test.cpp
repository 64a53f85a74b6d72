// Cue sheets as rippers and people write them.
#include "metadata/cue_listing.h"

#include "support/catch.h"

namespace mochi::test {
namespace {

using Tags = std::vector<std::string>;

TEST_CASE("a cue sheet's fields become tags", "[albums]") {
  const CueListing listing = parse_cue_listing(
      "REM GENRE Hard Rock\nREM ripped by me\nREM TITLE \"Old\"\nCATALOG 0000000000000\n"
      "title “Curled”\nFILE my disc.bin BINARY\n TRACK 1 audio\n  TITLE \"\"\n"
      "  ISRC us-abc-99-00001\n  FLAGS DCP PRE\n  SONGWRITER \"No end\n  PREGAP 00:02:00\n"
      "  INDEX 01 00:00:00\nFILE \"my disc.bin\" BINARY\n TRACK 3 AUDIO\n  INDEX 01 100:00:74\n");
  CHECK(listing.album.tags == Tags{"GENRE=Hard Rock", "ALBUM=Curled"});
  REQUIRE(listing.files.size() == 1);
  CHECK(listing.files[0].name == "my disc.bin");
  REQUIRE(listing.tracks.size() == 2);
  CHECK(listing.tracks[0].metadata.tags ==
        Tags{"ISRC=USABC9900001", "PRE_EMPHASIS=1", "COMPOSER=No end"});
  CHECK(listing.tracks[1].start.time.frames_at(96000) == 6000 * 96000 + 74 * 1280);
}

TEST_CASE("only a pair of quotes around the whole text is dropped", "[albums]") {
  const auto [line, title] = GENERATE(table<std::string, std::string>({
      {"„Low Tide“", "Low Tide"},
      {"«\u00A0Low\u00A0Tide\u00A0»", "Low\u00A0Tide"},
      {"”Low Tide\"", "Low Tide"},
      {"‘Low Tide’", "Low Tide"},
      {"Low\u3000Tide", "Low Tide"},
      {"'Round the Bay", "'Round the Bay"},
      {R"("Low Tide" ; live)", "Low Tide"},
      {R"("Low Tide" Overture)", R"("Low Tide" Overture)"},
      {R"(""Low Tide" Overture")", R"("Low Tide" Overture)"},
      {R"("Low" and "High")", R"("Low" and "High")"},
      {R"("The "Low" Tide")", R"(The "Low" Tide)"},
      {R"("Tide, 12" Mix")", R"(Tide, 12" Mix)"},
  }));
  const std::string sheet = "TRACK 1 AUDIO\nINDEX 1 0:0:0\nTITLE " + line;
  CHECK(parse_cue_listing(sheet).tracks.at(0).metadata.tags == Tags{"TITLE=" + title});
}

TEST_CASE("a file's name is told from its type", "[albums]") {
  const auto [line, name] = GENERATE(table<std::string, std::string>({
      {"„a b.wav“ WAVE", "a b.wav"},
      {"“a b.wav”WAVE", "a b.wav"},
      {"\"a b.wv\"\u00A0WAVPACK", "a b.wv"},
      {"'a b.wav'", "a b.wav"},
      {"“A” b.wav", "“A” b.wav"},
      {"\"“A” b.wav\" WAVE", "“A” b.wav"},
  }));
  CHECK(parse_cue_listing("FILE " + line + "\nTRACK 1\nINDEX 1 0").files.at(0).name == name);
}

TEST_CASE("remarks have many spellings, and may repeat", "[albums]") {
  const CueListing listing = parse_cue_listing(
      "REM DISC 2\nREM disc was scratched\nREM Total Discs: 3\nREM DISC_ID 0A0B\n"
      "REM DATE 1997-09-22\nREM YEAR 1997\nREM GENRE=Rock\nREM GENRE \"Pop\"\nREM GENRE Rock\n"
      "REM CATALOG NUMBER AB-1\nREM PUBLISHER Gull\nTRACK 1\nINDEX 1 0");
  CHECK(listing.album.tags == Tags{"DISCNUMBER=2", "DISCTOTAL=3", "DISCID=0A0B", "DATE=1997-09-22",
                                   "GENRE=Rock", "GENRE=Pop", "CATALOGNUMBER=AB-1", "LABEL=Gull"});
}

TEST_CASE("another spelling of a key needs a value of its form, and yields", "[albums]") {
  const auto [lines, tags] = GENERATE(table<std::string, Tags>({
      {"REM Release date unknown\nREM Disc 1 was ripped twice\nREM UPC not found\n"
       "REM CDDB lookup failed\nREM Discs were cleaned first\nREM Disc ID not found",
       {}},
      {"REM DATE 1999\nREM YEAR 2011", {"DATE=1999"}},
      {"REM YEAR 1999-05\nREM DATE 1999", {"DATE=1999"}},
      {"CATALOG 123\nREM BARCODE 456", {"BARCODE=123"}},
      {"CATALOG 000\nREM UPC 456", {"BARCODE=456"}},
      {"REM DISCNUMBER \"One\"\nREM DISC 2", {"DISCNUMBER=One"}},
      {"REM Label No Idea", {"LABEL=No Idea"}},
  }));
  CHECK(parse_cue_listing(lines + "\nTRACK 1\nINDEX 1 0").album.tags == tags);
}

TEST_CASE("what puts a cut in doubt is refused with its line", "[albums]") {
  const std::string rest = GENERATE("INDEX 01 01:00:00", "TRACK 01 AUDIO", "TRACK 02 AUDIO",
                                    "TRACK 02 AUIDO", "INDEX 02 00:00:75");
  try {
    parse_cue_listing("TRACK 01 AUDIO\r\nINDEX 01 00:00:00\r\n" + rest);
    FAIL("it was accepted");
  } catch (const Error& error) {
    CHECK(std::string_view(error.what()).starts_with("line 3 of the cue sheet"));
  }
}

}  // namespace
}  // namespace mochi::test
