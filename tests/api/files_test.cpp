#include "mochi/files.h"

#include "api/fixtures.h"
#include "metadata/cue_sheet.h"
#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

TEST_CASE("a file appears whole or not at all") {
  const Sandbox box;
  box.put("a.flac", "old");
  const bool commits = GENERATE(true, false);
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 9000);
  {
    FileSink sink(box.path("a.flac"));
    Encoder encoder(sink, kStereo);
    encoder.write(pcm);
    encoder.finish();
    CHECK(as_text(box.get("a.flac")) == "old");
    if (commits) sink.commit();
  }
  CHECK(box.files() == std::vector<std::string>{"a.flac"});
  if (commits) {
    FileSource source(box.path("a.flac"));
    Decoder decoder(source);
    CHECK(read_available(decoder) == pcm);
  } else {
    CHECK(as_text(box.get("a.flac")) == "old");
  }
}

TEST_CASE("a file whose writing has failed cannot be committed") {
  const Sandbox box;
  {
    FileSink sink(box.path("a.flac"));
    sink.write(tiny_gif());
    CHECK(failure_of([&] { sink.rewrite(INT64_MAX, tiny_gif()); }) == ErrorKind::kIo);
    CHECK(failure_of([&] { sink.commit(); }) == ErrorKind::kUsage);
  }
  CHECK(box.files().empty());
}

TEST_CASE("a broken picture or cue sheet is a warning, and hides nothing else") {
  const Bytes file =
      flac_with_block({GENERATE(BlockType::kPicture, BlockType::kCueSheet), Bytes(5, 0xFF)});
  std::string told;
  MemorySource source(file);
  const Context context = Context(1).on_warning([&](const std::string& text) { told += text; });
  const FileInfo info = Decoder(context, source).info();
  CHECK(info.checksum.size() == 16);
  CHECK(info.pictures.empty());
  CHECK(!info.cue_sheet);
  CHECK(told.find("passed over") != std::string::npos);
}

TEST_CASE("a file that is not there is an error that says why") {
  const Sandbox box;
  std::error_code code;
  try {
    const FileSource source(box.path("none"));
  } catch (const SystemError& error) {
    code = error.code();
  }
  CHECK(code == std::errc::no_such_file_or_directory);
}

TEST_CASE("audio, tags and pictures are converted to every format", "[extras]") {
  const FileFormat format = GENERATE(FileFormat::kFlac, FileFormat::kMochi, FileFormat::kWav,
                                     FileFormat::kRf64, FileFormat::kAiff, FileFormat::kCaf);
  CAPTURE(static_cast<int>(format));
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 9000);
  const Bytes flac = encode(pcm, kStereo, {.tags = {"TITLE=Tide"}});
  MemorySource source(flac);
  MemorySink sink;
  compress(Context(1), source, sink, {format});

  MemorySource converted(sink.bytes);
  Decoder decoder(converted);
  CHECK(decoder.info().format == format);
  CHECK(decoder.tags() == std::vector<std::string>{"TITLE=Tide"});
  CHECK(read_available(decoder) == pcm);
}

TEST_CASE("a picture replaces that of its type, and a cue sheet stays") {
  const Context context(1);
  Bytes file = flac_with_block(write_cue_sheet(two_tracks()));
  const EncodeOptions options = {GENERATE(FileFormat::kFlac, FileFormat::kMochi)};
  const auto add = [&](const std::vector<Picture>& pictures) {
    MemorySource source(file);
    MemorySink sink;
    compress(context, source, sink, options, pictures);
    file = sink.bytes;
  };
  add({{.type = 3, .description = "old", .data = tiny_gif()}, {.type = 4, .data = tiny_gif()}});
  add({{.type = 3, .description = "new", .data = tiny_gif()}});
  CHECK(failure_of([&] { add({{.data = {1, 2, 3}}}); }) == ErrorKind::kUsage);

  MemorySource source(file);
  const FileInfo info = Decoder(source).info();
  CHECK(info.cue_sheet == two_tracks());
  CHECK(info.checksum.size() == (options.format == FileFormat::kFlac ? 16 : 8));
  REQUIRE(info.pictures.size() == 2);
  CHECK(info.pictures[0].type == 4);
  CHECK(info.pictures[1].description == "new");
  CHECK(info.pictures[1].height == 3);
}

}  // namespace
}  // namespace mochi::test
