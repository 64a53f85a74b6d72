// Cutting images into tracks.
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

using Names = std::vector<std::string>;

constexpr std::string_view kTwoTracks =
    "REM DATE 1999\nPERFORMER \"Band\"\nTITLE \"Disc\"\nFILE \"D:\\rips\\A.WAV\" WAVE\n"
    "TRACK 01 AUDIO\nTITLE \"One\"\nINDEX 00 00:00:00\nINDEX 01 00:00:10\n"
    "TRACK 02 AUDIO\nTITLE \"../Two: \"2\"?\"\nPERFORMER Guest Star\nINDEX 00 00:00:60\n"
    "INDEX 01 00:01:00\n";

struct WithImage : WithWav {
  WithImage() { put("disc.cue", kTwoTracks); }

  /// The audio from one CD sector to another, or to the end.
  std::string sectors(size_t first, size_t end = kFrames) const {
    return std::string(as_text(pcm).substr(2352 * first, 2352 * (end - first)));
  }
  Names tracks() const {
    Names names = files();
    std::erase_if(names, [](const std::string& name) { return !name.starts_with("out/"); });
    return names;
  }
  bool tracks_are(const Names& audio) const {
    Names found;
    for (const std::string& name : tracks()) {
      found.push_back(ok("mochi decode --raw s16le -o - \"" + name + "\"").out);
    }
    return found == audio;
  }
};

TEST_CASE_METHOD(WithImage, "an image is cut at each INDEX 01", "[albums]") {
  const std::string format = GENERATE("flac", "mochi");
  ok("mochi encode --delete-input -T GENRE=Jazz -T TITLE=Whole --picture " MOCHI_TESTDATA
     "/seeds/metadata/red.png a.wav --format " +
     format);
  ok("mochi split -j3 -1 disc.cue -o out --format " + format);
  CHECK(tracks() ==
        Names{"out/00." + format, "out/01 - One." + format, "out/02 - .._Two_ '2'_." + format});
  CHECK(tracks_are({sectors(0, 10), sectors(10, 75), sectors(75)}));
  CHECK(ok("mochi tag out/02* | LC_ALL=C sort").out ==
        "ALBUM=Disc\nALBUMARTIST=Band\nARTIST=Guest Star\nDATE=1999\nGENRE=Jazz\n"
        "TITLE=../Two: \"2\"?\nTRACKNUMBER=2\nTRACKTOTAL=2\n");
  ok("mochi tag out/01* --export-picture - | cmp - " MOCHI_TESTDATA "/seeds/metadata/red.png");
  CHECK(run("mochi split disc.cue -o out --format " + format).status == 2);
  CHECK(ok("mochi split disc.cue -o out --skip-existing --format " + format).says("3 skipped"));
}

TEST_CASE_METHOD(WithImage, "an image's sheet may be in it or beside it", "[albums]") {
  ok(GENERATE("mochi flac -s --cuesheet=disc.cue a.wav -o b.flac",
              "mochi encode -T \"CUESHEET=$(cat disc.cue)\" a.wav -o b.flac",
              "mochi encode a.wav -o b.flac && mv disc.cue B.flac.CUE"));
  ok("rm a.wav && mochi split b.flac -o out");
  CHECK(tracks_are({sectors(0, 10), sectors(10, 75), sectors(75)}));
  CHECK(ok("mochi info out/*").out.find("CUESHEET") == std::string::npos);
  CHECK(run("mochi split out/00.flac").says("no cue sheet"));
}

TEST_CASE_METHOD(WithImage, "a block takes titles only from a sheet of its tracks", "[albums]") {
  ok("mochi flac -s --cuesheet=disc.cue a.wav -o disc.flac");
  SECTION("the same") { CHECK(!ok("mochi split disc.flac -o out").says("titles")); }
  SECTION("at other times") {
    ok("sed -i s/00:01:00/00:01:10/ disc.cue");
    CHECK(ok("mochi split disc.flac -o out").says("other times"));
  }
  CHECK(has("out/01 - One.flac"));
  CHECK(tracks_are({sectors(0, 10), sectors(10, 75), sectors(75)}));
  ok("sed -i 's/TRACK 02/TRACK 03/' disc.cue");
  CHECK(ok("mochi split disc.flac -o other").says("took no titles"));
  CHECK(has("other/01.flac"));
}

TEST_CASE_METHOD(WithImage, "tracks get the tags that are true of them, at their finest",
                 "[albums]") {
  put("disc.cue", "REM GENRE \"rock/pop\"\nREM LABEL New\n" + std::string(kTwoTracks));
  ok("mochi encode --delete-input a.wav -T DATE=1999-09-22 -T GENRE=Rock -T GENRE=Pop -T LABEL=Old "
     "-T 'ARTIST=Guest Star' -T ARTIST=Band -T 'Acoustid Id=1' -T MUSICBRAINZ_RELEASETRACKID=2 "
     "-T R128_TRACK_GAIN=3 -T R128_ALBUM_GAIN=4 -T 'UNSYNCED LYRICS=5' -T LYRICIST=6 -T LENGTH=7 "
     "-T TITLESORT=8 && mochi split disc.cue -o out");
  CHECK(ok("mochi tag out/02* | LC_ALL=C sort | grep -vE '^(TITLE=|TRACK)'").out ==
        "ALBUM=Disc\nALBUMARTIST=Band\nARTIST=Guest Star\nDATE=1999-09-22\nGENRE=Pop\nGENRE=Rock\n"
        "LABEL=New\nLYRICIST=6\nR128_ALBUM_GAIN=4\n");
}

TEST_CASE_METHOD(WithImage, "the sheet wins, unless its value was cut at its limit", "[albums]") {
  const auto [listed, tagged] = GENERATE(table<std::string, std::string>({
      {"Help", "Help Yourself"},
      {"AC/DC", "ac/dc"},
      {std::string(80, 'a'), std::string(90, 'a')},
  }));
  put("disc.cue", "TITLE " + listed + "\nFILE a.flac WAVE\nTRACK 1\nINDEX 1 0");
  ok("mochi encode a.wav -T 'ALBUM=" + tagged + "' && mochi split disc.cue -o out");
  CHECK(ok("mochi tag out/* | grep ALBUM=").out ==
        "ALBUM=" + (listed.size() == 80 ? tagged : listed) + '\n');
}

TEST_CASE_METHOD(WithImage, "a name is found in either normal form", "[albums]") {
  const std::string composed = "\u00C9t\u00E9.wav";
  const std::string decomposed = "e\u0301te\u0301.wav";
  const bool is_disk_composed = GENERATE(false, true);
  put(is_disk_composed ? composed : decomposed, wav);
  put("disc.cue", "FILE " + (is_disk_composed ? decomposed : composed) + "\nTRACK 1\nINDEX 1 0");
  ok("mochi split disc.cue -o out");
  CHECK(tracks_are({sectors(0)}));
}

TEST_CASE_METHOD(WithImage, "gaps in other files go to the track before", "[albums]") {
  put("Диск/first part.wav", make_wav(as_bytes(sectors(0, 50)), kCd));
  put("2.wav", make_wav(as_bytes(sectors(50)), kCd));
  const std::string start = "FILE дИСК\\First Part.ape WAVE\rTRACK 1 AUDIO\rINDEX 1 0:0:0\r";
  SECTION("prepended") {
    put("disc.cue", start + "FILE 2.wav WAVE\rTRACK 2 AUDIO\rINDEX 0 0:0:0\rINDEX 1 0:0:7");
    ok("mochi split disc.cue -o out");
    CHECK(tracks_are({sectors(0, 57), sectors(57)}));
  }
  SECTION("appended") {
    put("disc.cue", start + "TRACK 2 AUDIO\rINDEX 0 0:0:40\rFILE 2.wav WAVE\rINDEX 1 0:0:0");
    ok("mochi split disc.cue -o out");
    CHECK(tracks_are({sectors(0, 50), sectors(50)}));
  }
}

TEST_CASE_METHOD(WithImage, "data tracks are left out", "[albums]") {
  SECTION("of bare sectors") {
    put("disc.bin", pcm);
    put("disc.cue",
        "FILE renamed.bin BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:00\nTRACK 02 AUDIO\n"
        "INDEX 01 00:00:20\nTRACK 03 MODE2/2352\nINDEX 00 00:01:00\nINDEX 01 00:02:00\n");
    CHECK(ok("mochi split disc.cue -o out").says("track 3 holds data"));
    CHECK(tracks_are({sectors(20, 75)}));
  }
  SECTION("of sectors of other sizes") {
    put("disc.bin",
        std::string(20 * 2048 + 5 * 2336, 'd') + sectors(0, 50) + std::string(3 * 2324, 'd'));
    put("disc.cue",
        "FILE disc.bin BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00\nTRACK 02 MODE2/2336\n"
        "INDEX 00 00:00:20\nINDEX 01 00:00:22\nTRACK 03 AUDIO\nINDEX 01 00:00:25\nTRACK 04 AUDIO\n"
        "INDEX 01 00:00:35\nTRACK 05 MODE2/2324\nINDEX 01 00:01:00\n");
    ok("mochi split disc.cue -o out");
    CHECK(tracks_are({sectors(0, 10), sectors(10, 50)}));
  }
  SECTION("that were not ripped") {
    put("disc.cue", std::string(kTwoTracks) + GENERATE("", "FILE gone.iso BINARY\n") +
                        "TRACK 03 MODE1/2048\nINDEX 01 09:00:00\n");
    CHECK(ok("mochi split disc.cue -o out").says("track 3 holds data"));
    CHECK(tracks_are({sectors(0, 10), sectors(10, 75), sectors(75)}));
  }
}

TEST_CASE_METHOD(WithImage, "a long title is cut between characters", "[albums]") {
  std::string title = "x";
  for (int i = 0; i < 200; ++i) title += "я";
  put("a.cue", "TRACK 01 AUDIO\nTITLE " + title + "\nINDEX 01 00:00:00\n");
  ok("mochi split a.cue -o out");
  CHECK(tracks() == Names{"out/01 - " + title.substr(0, 199) + ".flac"});
}

TEST_CASE_METHOD(WithImage, "no track is written unless all is well", "[albums]") {
  const auto [command, status, cause] = GENERATE(table<std::string, int, std::string>({
      {"sed -i s/00:01:00/00:03:00/ disc.cue", 1, "line 13 of the cue sheet: track 2 starts at"},
      {"sed -i s/00:01:00/00:00:10/ disc.cue", 1, "does not start after"},
      {"rm a.wav", 4, "cannot find"},
      {"mochi encode --delete-input a.wav && printf XX | dd of=a.flac bs=1 seek=30 conv=notrunc", 1,
       "MD5"},
  }));
  ok(command);
  const Result result = run("mochi split disc.cue -o out");
  CHECK(result.status == status);
  CHECK(result.says(cause));
  CHECK(tracks().empty());
}

TEST_CASE_METHOD(WithImage, "an image that is cut short must be repaired first", "[albums]") {
  ok("head -c -400 a.wav >cut.wav && mv cut.wav a.wav");
  CHECK(run("mochi split disc.cue -o out").status == 1);
  CHECK(tracks().empty());
  ok("mochi repair a.wav -o b.wav && mv b.wav a.wav && mochi split disc.cue -o out");
}

TEST_CASE_METHOD(WithImage, "a track never replaces the image", "[albums]") {
  ok("mochi encode a.wav -o '01 - One.flac' && cp 01* copy && sed -i 's/A.WAV/01 - One.wav/' "
     "*.cue");
  CHECK(run("mochi split -f disc.cue").status == 2);
  CHECK(get("01 - One.flac") == get("copy"));
}

TEST_CASE_METHOD(WithImage, "albums neither share a folder nor leave the output's", "[albums]") {
  ok("mkdir in && cp a.wav disc.cue in");
  CHECK(run("mochi split disc.cue in/disc.cue -o both").says("would join"));
  ok("mv in/disc.cue in/...cue && mochi split -r in -o out");
  CHECK(has("out/_/01 - One.flac"));
}

TEST_CASE_METHOD(WithImage, "each image of a tree is split once, into a folder", "[albums]") {
  ok("mkdir -p in/x && mochi flac -s --cuesheet=disc.cue a.wav -o in/x/a.flac");
  ok("cp in/x/a.flac in/b.flac && cp disc.cue in/x/a.flac.cue && cp disc.cue in/x/a.wav.cue");
  const Result result = ok("mochi split -r in -o out");
  CHECK(result.says("6 of 6"));
  CHECK(result.says("passed over its other sheet, in/x/a.wav.cue"));
  CHECK(has("out/x/a/01 - One.flac"));
  CHECK(has("out/b/01.flac"));
}

}  // namespace
}  // namespace mochi::test
