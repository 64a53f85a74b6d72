// The library keeps all that the program keeps.
#include <filesystem>

#include "api/fixtures.h"
#include "metadata/picture.h"
#include "mochi/files.h"
#include "mochi/formats.h"
#include "mochi/mochi.h"
#include "mochi/recovery.h"
#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

Bytes short_flac(const AudioFormat& format = kStereo) {
  return encode(make_pcm(Signal::kTones, format, 30'000), format);
}

template <class Call>
Bytes made_from(ByteView file, Call call) {
  MemorySource source(file);
  MemorySink sink;
  call(source, sink);
  return sink.bytes;
}

Bytes protected_copy(ByteView file) {
  return made_from(file, [](Source& from, Sink& to) { protect(Context(1), from, to, 5); });
}

TEST_CASE("other tags leave the speakers as they were") {
  const AudioFormat format = {.rate = 44100, .channels = 4, .bits = 16, .channel_mask = 0x107};
  const Bytes file = short_flac(format);
  CHECK(decode(made_from(file, [](Source& from, Sink& to) {
          copy_with_tags(from, to, {"A=1"});
        })).format == format);
  CHECK(decode(made_from(file, [](Source& from, Sink& to) {
          copy_with_metadata(Context(1), from, to, {}, {});
        })).format == format);
}

TEST_CASE("compress renews recovery data, and takes a padding") {
  const FileFormat format = GENERATE(FileFormat::kFlac, FileFormat::kMochi);
  const Bytes file = made_from(protected_copy(short_flac()), [&](Source& from, Sink& to) {
    compress(from, to, {.format = format, .padding = 200'000});
  });
  MemorySource source(file);
  CHECK(recovery_percent(source) == 5);
  CHECK((file.size() > 200'000) == (format == FileFormat::kFlac));
}

TEST_CASE_METHOD(Sandbox, "a file sink keeps the permissions of the file that it replaces") {
  namespace fs = std::filesystem;
  put("a", "old");
  fs::permissions(path("a"), GENERATE(fs::perms(0600), fs::perms(0664)));
  // Read back, because Windows stores only whether a file can be written.
  const fs::perms permissions = fs::status(path("a")).permissions();
  FileSink sink(path("a"));
  sink.write(as_bytes("new"));
  sink.commit();
  CHECK(fs::status(path("a")).permissions() == permissions);
}

TEST_CASE_METHOD(Sandbox, "the second of two edits through a file sink is refused") {
  const bool opens_sink_late = GENERATE(false, true);
  put("a.flac", short_flac());
  FileSource source(path("a.flac"));
  std::optional<FileSink> sink;
  if (!opens_sink_late) sink.emplace(path("a.flac"));
  {
    FileSource other_source(path("a.flac"));
    FileSink other_sink(path("a.flac"));
    copy_with_tags(other_source, other_sink, {"FIRST=1"});
    other_sink.commit();
  }
  FileSink& late = sink ? *sink : sink.emplace(path("a.flac"));
  copy_with_tags(source, late, {"SECOND=1"});
  CHECK_THROWS_WITH(late.commit(), Catch::Contains("changed while it was being read"));
  CHECK(decode(get("a.flac")).tags == std::vector<std::string>{"FIRST=1"});
}

TEST_CASE_METHOD(Sandbox, "a file that is cut while it is copied is noticed") {
  put("a.flac", short_flac());
  FileSource source(path("a.flac"));
  std::filesystem::resize_file(path("a.flac"), 9000);
  MemorySink sink;
  CHECK_THROWS_WITH(copy_with_tags(source, sink, {"A=1"}),
                    Catch::Contains("while it was being read"));
}

TEST_CASE_METHOD(Sandbox, "a file may be renamed while it is read, and backed up before its edit") {
  put("a.flac", short_flac());
  FileSource source(path("a.flac"));
  FileSink sink(path("a.flac"));
  copy_with_tags(source, sink, {"A=1"});
  std::filesystem::rename(path("a.flac"), path("a.old"));
  sink.commit();
  CHECK(decode(get("a.flac")).tags.size() == 1);
  MemorySink copy;
  source.seek(0);
  CHECK_NOTHROW(compress(source, copy));
}

TEST_CASE_METHOD(Sandbox, "compress does not replace a file of which it would lose a part") {
  Bytes file = short_flac();
  append(file, std::string_view("APETAGEX1234"));
  put("a.flac", file);
  FileSource source(path("a.flac"));
  FileSink sink(path("a.flac"));
  CHECK_THROWS_WITH(compress(source, sink), Catch::Contains("cannot be replaced"));
}

TEST_CASE("a picture that breaks the rules can be handed back, but not added") {
  const Picture icon = {.type = 1, .media_type = "image/gif", .data = tiny_gif()};
  const auto hand_over = [&](Source& from, Sink& to) {
    copy_with_metadata(Context(1), from, to, {}, {&icon, 1});
  };
  CHECK_NOTHROW(made_from(flac_with_block(write_picture(icon)), hand_over));
  CHECK_THROWS_AS(made_from(short_flac(), hand_over), Error);
}

TEST_CASE("C hears of the places that were healed") {
  Bytes file = protected_copy(short_flac());
  const size_t place = file.size() - 3000;
  file[place] ^= 0xFF;
  const mochi_source source = mochi_memory_source(file.data(), file.size());
  const mochi_sink nowhere = {nullptr, [](void*, const void*, size_t) { return 0; }, nullptr};
  std::vector<uint64_t> places;
  const auto hear = [](void* to, const mochi_error* at) {
    static_cast<std::vector<uint64_t>*>(to)->push_back(at->byte);
  };
  REQUIRE(mochi_heal_with_places(&source, &nowhere, nullptr, hear, &places, nullptr) == MOCHI_OK);
  REQUIRE(places.size() == 1);
  CHECK(place - places[0] < 4096);
}

TEST_CASE("an album's tracks get gains of their own and one in common", "[extras]") {
  const Bytes tones = short_flac();
  const Bytes silence = encode(Bytes(120'000), kStereo);
  const mochi_source album[] = {mochi_memory_source(tones.data(), tones.size()),
                                mochi_memory_source(silence.data(), silence.size())};
  Metadata tracks[2];
  const auto hear = [](void* to, size_t track, const char* tag) {
    static_cast<Metadata*>(to)[track].tags.emplace_back(tag);
  };
  REQUIRE(mochi_replay_gain_tags(album, 2, nullptr, hear, tracks, nullptr) == MOCHI_OK);
  CHECK(find_tag(tracks[1], "REPLAYGAIN_TRACK_GAIN") == "+0.00 dB");
  CHECK(find_tag(tracks[1], "REPLAYGAIN_TRACK_PEAK") == "0.00000000");
  CHECK(find_tag(tracks[0], "REPLAYGAIN_TRACK_GAIN").value_or("").starts_with('-'));
  CHECK(find_tag(tracks[1], "REPLAYGAIN_ALBUM_GAIN") ==
        find_tag(tracks[0], "REPLAYGAIN_TRACK_GAIN"));
}

TEST_CASE("the table of formats answers for extensions and for what a format holds") {
  CHECK(format_for_extension("AIF") == FileFormat::kAiff);
  CHECK(format_for_extension("aifc") == FileFormat::kAifc);
  CHECK(format_for_extension("bwf") == FileFormat::kWav);
  CHECK(!format_for_extension("mp3"));
  CHECK(!format_for_extension("voc"));
  CHECK(usual_extension(FileFormat::kRf64) == "rf64");
  CHECK_THROWS_AS(usual_extension(FileFormat::kOther), Error);
  const AudioFormat floats = {48000, 2, 32, SampleType::kFloat};
  CHECK(obstacle_to_holding(FileFormat::kFlac, floats) ==
        "FLAC cannot hold floating-point samples");
  CHECK(!obstacle_to_holding(FileFormat::kMochi, floats));
}

}  // namespace
}  // namespace mochi::test
