// `compare` and `analyze`, run as a user would.
#include <sstream>

#include "support/catch.h"
#include "support/program.h"
#include "support/signals.h"
#include "system/json.h"

namespace mochi::test {
namespace {

using cli::Json;

void put_recording(const Sandbox& box, const std::string& name, Signal signal = Signal::kTones,
                   const AudioFormat& format = {44100, 2, 16}) {
  box.put(name, make_wav(make_pcm(signal, format, 10'000), format));
}

std::vector<Json> records_in(const Result& result) {
  std::vector<Json> records;
  std::istringstream lines(result.out);
  for (std::string line; std::getline(lines, line);) records.push_back(Json::parse(line));
  return records;
}

bool mentions(std::string_view text, std::string_view words) {
  return text.find(words) != std::string_view::npos;
}

/// What docs/measuring.md tells a user to run to get a record's size.
std::string command_behind(const Json& record) {
  const std::string options = record["options"];
  const std::string codec = record["codec"];
  const std::string format = record["format"];
  if (codec == "mochi") return "mochi encode " + options + " a.wav -o out." + format;
  if (codec == "xz") return "xz -c " + options + " a.wav > out.xz";
  if (codec == "ffmpeg") {
    return "ffmpeg -i a.wav " + options + " out." + (format == "alac" ? "m4a" : format);
  }
  return codec + " " + options + " a.wav -o out." + (codec == "wavpack" ? "wv" : format);
}

TEST_CASE("compare's options reproduce its sizes", "[measure]") {
  const std::string codec = GENERATE("mochi", "flac", "wavpack", "ffmpeg", "zstd", "xz");
  if (!is_installed(codec)) return;
  const Sandbox box;
  put_recording(box, "a.wav", Signal::kTones, {48000, 2, 24});
  const std::vector<Json> records =
      records_in(box.ok("mochi compare --json a.wav --codec " + codec));
  REQUIRE(!records.empty());
  for (const Json& record : records) {
    CAPTURE(record.dump());
    CHECK(record["verified"] == true);
    CHECK(record["input_bytes"] == box.get("a.wav").size());
    const size_t size = box.ok(command_behind(record) + " && cat out.* && rm out.*").out.size();
    CHECK(record["output_bytes"] == size);
    CHECK(record["bits_per_sample"].get<double>() == Approx(8.0 * size / 20'000));
  }
}

TEST_CASE("compare gives the codecs a WAV file, whatever the input", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  box.ok(
      "mochi encode a.wav -o in/ && mochi encode a.wav -o in/b.mochi && "
      "mochi decode in/a.flac -o in/c.caf && echo words > in/notes.txt");
  const std::vector<Json> records =
      records_in(box.ok("cat a.wav | mochi compare --json --codec mochi/flac:5 a.wav in -"));
  REQUIRE(records.size() == 5);
  for (const Json& record : records) {
    CHECK(record["input_bytes"] == records[0]["input_bytes"]);
    CHECK(record["output_bytes"] == records[0]["output_bytes"]);
  }
}

TEST_CASE("compare shows codecs that refuse, fail or change the audio", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  put_recording(box, "other.wav", Signal::kNoise);
  const std::string command =
      "mochi compare a.wav --codec mochi/flac:0 --add moves --encode 'mv {in} {out}' --decode cat "
      "--add refuses --encode \"sh -c 'echo not today >&2; exit 1'\" --decode cat "
      "--add fails --encode cat --decode false --add lies --encode cat --decode 'cat other.wav' "
      "--add cuts --encode 'head -c 4044' --decode cat";
  const Result result = box.ok(command + " --json");
  CHECK(result.says("refuses refused this file: not today"));
  CHECK(result.says("lies changed the audio of this file: a sample differs"));
  const std::vector<Json> records = records_in(result);
  REQUIRE(records.size() == 6);
  for (size_t i = 0; i < records.size(); ++i) CHECK(records[i]["verified"] == (i < 2));
  CHECK(records[2]["output_bytes"].is_null());
  CHECK(records[3]["decode_mb_s"].is_null());
  CHECK(mentions(box.ok(command).out, "could not decode 1 file"));
  CHECK(box.has("a.wav"));
}

TEST_CASE("compare goes on past a damaged file, and leaves nothing behind", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  const Result result = box.run(
      "mochi encode -q a.wav -o - | head -c 3000 > cut.flac; mkdir t; "
      "TMPDIR=t mochi compare --each-file --runs 2 --codec mochi/flac:0 cut.flac a.wav ./a.wav");
  CHECK(result.status == 1);
  CHECK(result.says("cut.flac: error"));
  CHECK(mentions(result.out, "a.wav, "));
  CHECK(mentions(result.out, "Total of 2 files"));
  CHECK(std::filesystem::is_empty(box.path("t")));
}

TEST_CASE("a signal to compare ends its children and removes its folder", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  // The encoder's own child holds the pipe, so `cat` ends only when that has.
  box.put("slow.sh", "{ sleep 60; touch survived; } &\nkill -TERM $PPID\nwait\n");
  const Result result = box.ok(
      "mkdir t; { TMPDIR=t mochi compare a.wav --codec mochi/flac:0 --add slow "
      "--encode 'sh slow.sh' --decode cat 5>&1; echo $?; } | cat");
  CHECK(result.out == "143\n");
  CHECK(!box.has("survived"));
  CHECK(std::filesystem::is_empty(box.path("t")));
}

TEST_CASE("names stay text", "[measure]") {
  const Sandbox box;
  put_recording(box, "-=1,\"<b>$(touch x)\x1b.wav");
  const std::string csv = box.ok("mochi compare --csv --codec mochi/flac:0 -- *.wav").out;
  CHECK(csv.starts_with(
      "file,codec,format,options,input_bytes,output_bytes,ratio,bits_per_sample,encode_mb_s,"
      "decode_mb_s,verified\n"
      R"("./-=1,""<b>$(touch x)\x1b.wav","mochi","flac"," --format flac -0",)"));
  for (const std::string verb : {"compare --codec mochi/flac:0", "analyze"}) {
    const std::string page = box.ok("mochi " + verb + " --html - -- *.wav").out;
    CHECK(page.starts_with("<!DOCTYPE html>"));
    CHECK(mentions(page, "&quot;&lt;b&gt;"));
    CHECK(!mentions(page, "<b>"));
    CHECK(!mentions(box.ok("mochi " + verb + " -- *.wav").out, "\x1b"));
  }
  CHECK(!box.has("x"));
}

TEST_CASE("reports replace nothing by mistake", "[measure]") {
  const std::string verb = GENERATE("mochi compare --codec mochi/flac:0", "mochi analyze");
  const Sandbox box;
  put_recording(box, "a.wav");
  box.put("old", "old");
  for (const char* options : {"-o old", "--html old", "-f -o a.wav", "-o x --html x"}) {
    CHECK(box.run(verb + " a.wav " + options).status == 2);
  }
  CHECK(box.get("old").size() == 3);
  CHECK(box.ok(verb + " a.wav -qfj2 --json -o old").out.empty());
  CHECK(Json::parse(box.get("old"))["file"] == "a.wav");
}

TEST_CASE("compare refuses settings that it cannot run", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  for (const char* options : {"--codec mochi:9", "--codec opus", "--json --csv", "--add x",
                              "--add x --encode ./missing --decode cat"}) {
    CAPTURE(options);
    CHECK(box.run(std::string("mochi compare a.wav ") + options).status == 2);
  }
}

uint64_t bits_accounted_for(const Json& analysis) {
  uint64_t bits = 0;
  for (const Json& part : analysis["bits_spent"]) bits += part.get<uint64_t>();
  return bits;
}

TEST_CASE("analyze accounts for every bit of both formats", "[measure]") {
  const std::string options = GENERATE("flac -0", "flac -8", "mochi -5", "mochi -6");
  for (const Signal signal : kSignals) {
    CAPTURE(options, signal);
    const Sandbox box;
    put_recording(box, "a.wav", signal);
    const Json analysis = Json::parse(
        box.ok("mochi encode a.wav -o b --format " + options + " && cat b | mochi analyze --json -")
            .out);
    CHECK(analysis["samples"] == 10'000);
    CHECK(bits_accounted_for(analysis) == 8 * box.get("b").size());
    if (signal != Signal::kTones) continue;
    CHECK(analysis["bits_spent"]["residuals"] > 7 * box.get("b").size());
    const double spent = analysis["bits_spent"]["residuals"].get<double>() / 20'000;
    CHECK(analysis["bits_per_sample"]["rice"].get<double>() == Approx(spent).margin(0.3));
  }
}

TEST_CASE("analyze takes other audio as the default encoder would write it", "[measure]") {
  const Sandbox box;
  const AudioFormat floats = {48000, 2, 32, SampleType::kFloat};
  put_recording(box, "a.wav");
  box.put("b.wav", make_wav(random_bytes(8000), floats));
  box.put("c.wav", make_wav({}, {8000, 1, 16}));
  std::vector<Json> records = records_in(box.ok(
      "mochi encode a.wav b.wav c.wav && mochi analyze --json a.wav a.flac b.wav b.mochi c.*"));
  REQUIRE(records.size() == 6);
  for (Json& record : records) record.erase("file");
  for (size_t i = 0; i < records.size(); i += 2) CHECK(records[i] == records[i + 1]);
  CHECK(records[2]["format"] == "mochi");
  CHECK(records[4]["findings"][0]["kind"] == "empty");
}

TEST_CASE("analyze sees the choices of another encoder, in Ogg too", "[measure]") {
  if (!is_installed("flac")) return;
  const Sandbox box;
  put_recording(box, "a.wav");
  const std::vector<Json> records =
      records_in(box.ok("flac -0 -b 1000 -P 500 a.wav && flac -0 -b 1000 -P 500 --ogg a.wav && "
                        "mochi analyze --json a.flac a.oga"));
  for (const Json& record : records) {
    CHECK(record["choices"]["block_size"] == Json{{"1000", 20'000}});
    CHECK(record["choices"]["stereo"] == Json{{"left/right", 20'000}});
    CHECK(record["bits_spent"]["metadata"] > 8 * 500);
    CHECK(bits_accounted_for(record) == 8 * box.get(record["file"]).size());
  }
  CHECK(records.at(0)["bits_spent"]["residuals"] == records.at(1)["bits_spent"]["residuals"]);
}

TEST_CASE("analyze covers every link of a chained Ogg file", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  const std::vector<Json> records =
      records_in(box.ok("mochi flac -s --ogg --serial-number=1 a.wav -o 1.oga && "
                        "mochi flac -s --ogg --serial-number=2 a.wav -o 2.oga && "
                        "cat 1.oga 2.oga > both.oga && mochi analyze --json 1.oga both.oga"));
  const uint64_t residuals = records.at(0)["bits_spent"]["residuals"];
  CHECK(records.at(1)["bits_spent"]["residuals"] == 2 * residuals);
  CHECK(bits_accounted_for(records.at(1)) == 8 * box.get("both.oga").size());
}

TEST_CASE("analyze reports damage, and writes no page", "[measure]") {
  const Sandbox box;
  put_recording(box, "a.wav");
  const Result result =
      box.run("mochi encode -q a.wav -o - | head -c 3000 | mochi analyze - --html a.html");
  CHECK(result.status == 1);
  CHECK(!box.has("a.html"));
}

}  // namespace
}  // namespace mochi::test
