#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "api/session.h"
#include "base/memory.h"
#include "flac/reader.h"
#include "metadata/picture.h"
#include "mochi/decoder.h"
#include "support/catch.h"
#include "tools/fixture.h"

namespace mochi::test {
namespace {

using Strings = std::vector<std::string>;

flac::StreamHeader flac_header_of(const Bytes& file) {
  Session session(1);
  MemorySource source(file);
  Input input(source);
  const auto reader = flac::open_reader(input, session.context);
  REQUIRE(reader != nullptr);
  flac::StreamHeader header = reader->header();
  header.metadata = reader->stored_metadata();
  return header;
}

/// Besides a.wav: the same audio with a chunk and as bare samples, a cue sheet, a text, a picture.
struct RipperFolder : WithWav {
  RipperFolder() {
    const ByteView chunk = as_bytes({"LIST\x10\0\0\0INFOINAM\4\0\0\0One\0", 24});
    append(listed, chunk);
    std::rotate(listed.begin() + 36, listed.end() - 24, listed.end());  // Before the audio.
    codes::store(&listed[4], listed.size() - 8, 4, ByteOrder::kLittle);
    put("listed.wav", listed);
    put("a.raw", pcm);
    put("a.cue",
        "FILE \"a.wav\" WAVE\r\n TRACK 01 AUDIO\r\n  INDEX 01 00:00:00\r\n"
        " TRACK 02 AUDIO\r\n  INDEX 00 00:01:00\r\n  INDEX 01 00:02:00\r\n");
    put("lyrics.txt", "one\nsecond 声\n");
    put("cover", read(MOCHI_TESTDATA "/seeds/metadata/red.png"));
  }

  /// Of the file that these options write for a.wav.
  flac::StreamHeader header_with(const std::string& options) const {
    ok("mochi flac -f a.wav " + options);
    CHECK(decode(get("a.flac")).pcm == pcm);
    return flac_header_of(get("a.flac"));
  }

  Bytes frames(size_t first, size_t end) const { return {&pcm[4 * first], pcm.data() + 4 * end}; }

  Bytes listed = wav;
};

constexpr const char* kRawCdOptions =
    " --endian=little --sign=signed --channels=2 --bps=16 --sample-rate=44100";

TEST_CASE_METHOD(WithWav, "flac verb: bundles, abbreviations, negations, --, and links") {
  ok("mochi flac a.wav -8sVofirst.flac && mochi flac --verif --output-n second.flac --bes a.wav");
  CHECK(get("first.flac") == get("second.flac"));
  CHECK(run("mochi flac -f --no-force a.wav -o first.flac").status == 1);
  CHECK(run("mochi flac --no-force -f a.wav -o first.flac").status == 0);

  ok("cp a.wav ./-d && mochi flac -- -d");
  CHECK(decode(get("-d.flac")).pcm == pcm);
  ok("ln -s \"$(command -v mochi)\" flac && ln -s flac mochi-flac");
  CHECK(ok("./flac -cs - <a.wav | ./mochi-flac -dcs -").out == as_text(wav));
  CHECK(ok("./flac --version").out.starts_with("flac 1.4.2 (mochi "));
}

TEST_CASE_METHOD(WithWav, "flac verb: a mistake is named, gives status 1 and writes nothing") {
  const auto [options, words] = GENERATE(table<std::string, std::string>({
      {"--nonsense", "'--nonsense' is unknown"},
      {"-sZ", "'-Z' is unknown"},
      {"--force-r", "ambiguous"},
      {"-o", "a value must follow"},
      {"--lax=1", "takes no value"},
      {"-a", "--analyze is not supported"},
      {"--apply-replaygain-which-is-not-lossless=3", "lossless is not supported"},
      {"-b 8192", "--lax"},
      {"-l 13", "--lax"},
      {"-r 9", "--lax"},
      {"-S soon", "--seekpoint"},
      {"-T TITLE", "KEY=VALUE"},
      {"--skip=1.5", "--skip"},
      {"--until=0:09", "past the end"},
      {"--skip=5 --until=5", "not after the start"},
      {"--channels=2", "--force-raw-format"},
      {"--force-raw-format --bps=16", "--sample-rate"},
      {"--picture=a.wav", "no known kind of picture"},
      {"--replay-gain -c", "standard output"},
      {"--replay-gain -o /dev/stdout", "standard output"},
      {"-o x.flac b.wav", "single input"},
      {"--delete-input-file --skip=1", "would lose"},
      {"--delete-input-file -c", "named files"},
      {"-t", "not FLAC"},
  }));
  CAPTURE(options);
  const Result result = run("mochi flac a.wav " + options);
  CHECK(result.status == 1);
  CHECK(result.says(words));
  CHECK(files() == Strings{"a.wav"});
  CHECK(run("mochi flac --totally-silent a.wav " + options).err.empty());
}

TEST_CASE_METHOD(WithWav, "flac verb: outputs are named as flac names them") {
  ok("mkdir in.d out && cp a.wav in.d/bare && mv a.wav in.d/two.dots.wav");
  ok("mochi flac --delete-input-file in.d/* && mochi flac --ogg --output-prefix=out/x- in.d/bare*");
  ok("mochi flac -d out/x-bare.oga && mochi flac -d --force-wave64-format in.d/bare.flac");
  CHECK(files() == Strings{"in.d/bare.flac", "in.d/bare.w64", "in.d/two.dots.flac",
                           "out/x-bare.oga", "out/x-bare.wav"});
  CHECK(get("out/x-bare.wav") == wav);
}

TEST_CASE_METHOD(WithWav, "flac verb: each forced format has its header and the audio") {
  const auto [options, offset, mark] = GENERATE(table<std::string, size_t, std::string>({
      {"", 20, "\xFE\xFF"},
      {"--force-legacy-wave-format", 20, "\x01"},
      {"--force-rf64-format", 0, "RF64"},
      {"--force-wave64-format", 0, "riff"},
      {"--force-aiff-format", 8, "AIFF"},
      {"--force-aiff-c-none-format", 50, "NONE"},
      {"--force-aiff-c-sowt-format", 50, "sowt"},
  }));
  CAPTURE(options);
  const AudioFormat format = {48000, 2, 24};
  const Bytes deep = make_pcm(Signal::kTones, format, 1000);
  put("deep.wav", make_wav(deep, format));
  const std::string out = ok("mochi flac -c deep.wav | mochi flac -dc - " + options).out;
  CHECK(out.substr(offset, mark.size()) == mark);
  put("out", out);
  ok("mochi flac out");
  CHECK(decode(get("out.flac")).pcm == deep);
}

TEST_CASE_METHOD(RipperFolder, "flac verb: raw samples in and out") {
  ok("mochi flac a.wav");
  ok("mochi flac -d --force-raw-format --endian=big --sign=unsigned a.flac -o big");
  CHECK(get("big")[0] == (pcm[1] ^ 0x80));
  ok(std::string("cat big | mochi flac - -o b.flac --input-size=4000") + kRawCdOptions +
     " --endian=big --sign=unsigned");
  CHECK(decode(get("b.flac")).pcm == frames(0, 1000));
  CHECK(ok("mochi flac -dc --force-extensible-wave-format b.flac").out.substr(20, 2) == "\xFE\xFF");
}

TEST_CASE_METHOD(RipperFolder, "flac verb: chunks are dropped unless they are asked for") {
  CHECK(run("mochi flac -w listed.wav").status == 1);
  CHECK(ok("mochi flac listed.wav").says("'LIST'"));
  CHECK(flac_header_of(get("listed.flac")).metadata == Metadata{});
  CHECK(run("mochi flac -d --keep-foreign-metadata listed.flac -o x.wav").status == 1);
  ok("mochi flac -d --keep-foreign-metadata-if-present listed.flac -o x.wav");

  CHECK(header_with("--keep-foreign-metadata").metadata.blocks.size() == 3);
  ok("mochi flac -fw --keep-foreign-metadata listed.wav && mochi flac -f8 listed.flac");
  ok("mochi flac -d --keep-foreign-metadata listed.flac -o kept.wav");
  CHECK(get("kept.wav") == listed);
  CHECK(ok("mochi flac -dc listed.flac").out == as_text(wav));
}

TEST_CASE_METHOD(RipperFolder, "flac verb: tags and pictures") {
  put("wide.txt", std::string_view("\xFF\xFEh\0\xE9\0", 6));
  const Metadata metadata =
      header_with(
          "-T A=1 -T EMPTY= --tag A=é --tag-from-file=L=lyrics.txt --tag-from-file=W=wide.txt "
          "--picture=cover '--picture=4|-->|Back|3x2x8/7|back|side.tiff'")
          .metadata;
  CHECK(metadata.tags == Strings{"A=1", "A=é", "L=one\nsecond 声\n", "W=hé"});
  REQUIRE(metadata.blocks.size() == 2);
  CHECK(read_picture(metadata.blocks[0].body) == picture_from_image(get("cover")));
  const ByteView link = as_bytes("back|side.tiff");
  CHECK(read_picture(metadata.blocks[1].body) ==
        Picture{4, "-->", "Back", 3, 2, 8, 7, {link.begin(), link.end()}});

  CHECK(ok("mochi flac -f -T B=2 a.flac").says("replace"));
  CHECK(flac_header_of(get("a.flac")).metadata == Metadata{{"B=2"}, metadata.blocks});
}

TEST_CASE_METHOD(RipperFolder, "flac verb: --skip, --until and --cue select exact samples") {
  const auto [options, first, end] = GENERATE(table<std::string, size_t, size_t>({
      {"--skip=7 --until=+5", 7, 12},
      {"--skip=0:01.13", 49'832, kFrames},  // 1.13 * 44100 falls just short of 49833 in a double.
      {"--until=-0:01", 0, kFrames - 44'100},
      {"--skip=9 --until=-0", 9, kFrames},
      {"--cue=1.1-2.1", 0, 88'200},
      {"--cue=2.0", 44'100, kFrames},
      {"--cue=1.5-1.6", 0, 44'100},
      {"--cue=9.1-10.1", 88'200, kFrames},
  }));
  CAPTURE(options);
  ok("cat a.wav | mochi flac --cuesheet=a.cue - -o a.flac");
  CHECK(ok("mochi flac -dc a.flac " + options).out == as_text(make_wav(frames(first, end), kCd)));
}

TEST_CASE_METHOD(RipperFolder, "flac verb: seek points, padding and coding options") {
  const auto points_with = [&](const std::string& options) {
    const std::optional<Block> table = header_with(options).seek_table;
    return table ? table->body.size() / 18 : 0;
  };
  CHECK(points_with("") == 1);
  CHECK(points_with("-S 4x -S X -S 999999") == 5);
  CHECK(points_with("-S 0.5s") == 5);
  CHECK(points_with("-S 4x --no-seektable") == 0);
  CHECK(points_with("--cuesheet=a.cue") == 3);
  CHECK(points_with("--cuesheet=a.cue --no-cued-seekpoints") == 1);

  CHECK(header_with("").padding == 8192);
  CHECK(header_with("--no-padding -P 17").padding == 17);
  CHECK(header_with("-P 17 --no-padding").padding == 0);
  CHECK(header_with("-b 8192 -3 --lax -l 32 -r 2,15 -epA hann").info.max_block_size == 8192);
  CHECK_FALSE(header_with("--no-md5-sum").info.has_md5());

  const auto size_with = [&](const std::string& options) {
    header_with(options);
    return get("a.flac").size();
  };
  const size_t usual = size_with("");
  for (const char* limit : {"-l 0 -5", "-q 5", "-r 8,8"}) CHECK(size_with(limit) > usual);
  CHECK(size_with("-0 -e -p") == size_with("-2"));
}

TEST_CASE_METHOD(WithWav, "flac verb: -F goes on past damage, but never deletes the input") {
  ok("mochi flac a.wav && rm a.wav");
  Bytes damaged = get("a.flac");
  damaged[damaged.size() / 2] ^= 0x55;
  put("a.flac", damaged);
  CHECK(run("mochi flac -d a.flac").status == 1);
  CHECK(files() == Strings{"a.flac"});
  ok("mochi flac -dF a.flac");
  CHECK(get("a.wav").size() == wav.size());
  CHECK(run("mochi flac -dfF --delete-input-file a.flac").status == 1);
  CHECK(get("a.flac") == damaged);
}

TEST_CASE_METHOD(Sandbox, "flac verb: ReplayGain puts a calibration tone at -18 LUFS") {
  // By EBU Tech 3341, a stereo tone of 1 kHz has as many LUFS as its peak has dBFS.
  const auto put_tone = [&](const std::string& name, uint16_t channels, double peak) {
    std::vector<int32_t> samples;
    for (int i = 0; i < 96'000; ++i) {
      const double sample = 32768 * peak * std::sin(2 * std::numbers::pi * i / 48);
      samples.insert(samples.end(), channels, static_cast<int32_t>(std::lround(sample)));
    }
    put(name, make_wav(to_pcm(samples, {48000, channels, 16}), {48000, channels, 16}));
  };
  const auto figure = [&](const std::string& name, const std::string& key) {
    const Metadata metadata = flac_header_of(get(name)).metadata;
    return std::stod(std::string(find_tag(metadata, "REPLAYGAIN_" + key).value_or("nan")));
  };
  put_tone("loud.wav", 2, 0.5);
  put_tone("soft.wav", 1, 0.25);
  put_tone("silent.wav", 2, 0);
  ok("touch -t 200101010000 loud.wav && mochi flac -w --replay-gain --no-padding *.wav");

  CHECK(std::abs(figure("loud.flac", "TRACK_GAIN") + 11.98) < 0.05);
  CHECK(std::abs(figure("soft.flac", "TRACK_GAIN") + 5.96) < 0.05);
  CHECK(figure("silent.flac", "TRACK_GAIN") == 0);
  CHECK(std::abs(figure("soft.flac", "ALBUM_GAIN") + 9.94) < 0.05);  // From the mean power.
  CHECK(figure("soft.flac", "TRACK_PEAK") == 0.25);
  CHECK(figure("soft.flac", "ALBUM_PEAK") == 0.5);
  CHECK(last_write_time(path("loud.flac")) == last_write_time(path("loud.wav")));
}

/// A file's tags, blocks and padding, as text to compare.
Strings metadata_of(const flac::StreamHeader& header) {
  Strings metadata = header.metadata.tags;
  for (const Block& block : header.metadata.blocks) metadata.emplace_back(as_text(block.body));
  metadata.push_back("padding " + std::to_string(header.padding));
  std::ranges::sort(metadata);
  return metadata;
}

/// The samples that its seek table names. The offsets depend on how well the frames are packed.
std::vector<uint64_t> seek_points_of(const flac::StreamHeader& header) {
  const ByteView table = header.seek_table ? ByteView(header.seek_table->body) : ByteView();
  std::vector<uint64_t> samples;
  for (size_t at = 0; at + 18 <= table.size(); at += 18) {
    samples.push_back(codes::load_unsigned(&table[at], 8, ByteOrder::kBig));
  }
  return samples;
}

/// What a caller relies on: the status, the files, their audio and all their metadata.
struct Effects {
  int status = 0;
  std::map<std::string, Bytes> audio;
  std::map<std::string, Strings> metadata;
  std::map<std::string, std::vector<uint64_t>> seek_points;
};

Effects effects_of(const std::string& program, const std::string& arguments) {
  const RipperFolder folder;
  folder.ok("flac -s -T TITLE=Kept --keep-foreign-metadata --cuesheet=a.cue listed.wav -o b.flac");
  folder.put("deep.wav", make_wav(folder.pcm, {96000, 1, 32}));
  folder.put("cd.wav", make_wav(folder.frames(0, 170 * 588), WithWav::kCd));
  Effects effects;
  effects.status = folder.run("LC_ALL=C.UTF-8 " + program + " " + arguments).status;
  for (const std::string& name : folder.files()) {
    const Bytes file = folder.get(name);
    const bool is_flac = name.ends_with(".flac") || name.ends_with(".oga");
    effects.audio[name] = is_flac ? decode(file).pcm : file;
    if (!is_flac) continue;
    effects.metadata[name] = metadata_of(flac_header_of(file));
    effects.seek_points[name] = seek_points_of(flac_header_of(file));
  }
  return effects;
}

TEST_CASE("flac verb: callers' command lines do what they do with flac") {
  if (!is_installed("flac")) return;
  const auto [arguments, status, output] = GENERATE(table<std::string, int, std::string>({
      {"listed.wav deep.wav missing.wav", 1, "deep.flac"},
      {"-w listed.wav", 1, ""},
      {"b.flac", 1, ""},
      {"-6 -V -T ARTIST=Émile -T COMMENT= --tag-from-file=LYRICS=lyrics.txt a.wav -o '01 One.flac'",
       0, "01 One.flac"},
      {"'--picture=4||Back||cover' --cuesheet=a.cue --keep-foreign-metadata cd.wav", 0, "cd.flac"},
      {"--force --silent --tag artist=X --ignore-chunk-sizes - -o out.flac <a.wav", 0, "out.flac"},
      {"-cs --totally-silent --compression-level-0 - <a.wav >out.flac", 0, "out.flac"},
      {std::string("--delete-input-file a.raw") + kRawCdOptions, 0, "a.flac"},
      {"-S 4x -S X -P 100 a.wav", 0, "a.flac"},
      {"-8f -T A=b b.flac", 0, "b.flac"},
      {"--ogg b.flac", 0, "b.oga"},
      {"-wst b.flac", 0, ""},
      {"-d --keep-foreign-metadata b.flac", 0, "b.wav"},
      {"-d b.flac -o out.raw", 0, "out.raw"},
      {"-d --cue=2.0-2.1 b.flac", 0, "b.wav"},
      {"-dcs --force-raw-format --endian=big --sign=signed --skip=0:00.35 --until=+0:00.57 -- "
       "b.flac >out",
       0, "out"},
  }));
  CAPTURE(arguments);
  Effects ours = effects_of("mochi flac", arguments);
  Effects theirs = effects_of("flac", arguments);
  CHECK(ours.status == status);
  CHECK(theirs.status == status);
  CHECK(ours.metadata == theirs.metadata);
  if (output ==
      "out.flac") {  // flac takes these inputs and outputs for pipes, and writes no table.
    CHECK(std::exchange(ours.seek_points[output], {}) == std::vector<uint64_t>{0});
  } else if (output ==
             "b.oga") {  // Ogg is not searched by a table, and flac 1.5 writes none either.
    theirs.seek_points[output].clear();
  }
  CHECK(ours.seek_points == theirs.seek_points);
  CHECK((ours.audio == theirs.audio));
  CHECK((output.empty() || !ours.audio[output].empty()));
}

}  // namespace
}  // namespace mochi::test
