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
