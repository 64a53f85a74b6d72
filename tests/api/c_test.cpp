#include <memory>

#include "api/fixtures.h"
#include "metadata/cue_sheet.h"
#include "mochi/mochi.h"
#include "mochi/version.h"
#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

using COptions = std::unique_ptr<mochi_options, decltype(&mochi_options_free)>;
using CContext = std::unique_ptr<mochi_context, decltype(&mochi_context_free)>;

int append_to_bytes(void* bytes, const void* data, size_t size) {
  append(*static_cast<Bytes*>(bytes), ByteView(static_cast<const uint8_t*>(data), size));
  return 0;
}

TEST_CASE("the C API encodes, tags, seeks and decodes") {
  CHECK(std::string(mochi_version()) == version());
  const mochi_format format = {44100, 1, 16, MOCHI_INTEGER, 0, 0};
  const Bytes pcm = make_pcm(Signal::kTones, {44100, 1, 16}, 50'000);
  mochi_options* options = mochi_options_new();
  mochi_options_set_file_format(options, GENERATE(MOCHI_FORMAT_FLAC, MOCHI_FORMAT_MOCHI));
  mochi_options_set_level(options, 2);
  REQUIRE(mochi_options_add_tag(options, "TITLE=C", nullptr) == MOCHI_OK);

  Bytes file;
  const mochi_sink sink = {&file, append_to_bytes, nullptr};
  mochi_encoder* encoder = nullptr;
  REQUIRE(mochi_encoder_open(&sink, &format, options, &encoder, nullptr) == MOCHI_OK);
  CHECK(mochi_encoder_write(encoder, pcm.data(), 50'000, nullptr) == MOCHI_OK);
  CHECK(mochi_encoder_finish(encoder, nullptr) == MOCHI_OK);
  mochi_encoder_free(encoder);
  mochi_options_free(options);

  Bytes tagged;
  const mochi_sink tagged_sink = {&tagged, append_to_bytes, nullptr};
  const mochi_source untagged = mochi_memory_source(file.data(), file.size());
  const char* tags[] = {"TITLE=D"};
  REQUIRE(mochi_copy_with_tags(&untagged, &tagged_sink, tags, 1, nullptr) == MOCHI_OK);

  const mochi_source source = mochi_memory_source(tagged.data(), tagged.size());
  mochi_decoder* decoder = nullptr;
  REQUIRE(mochi_decoder_open(&source, nullptr, &decoder, nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_format(decoder).rate == 44100);
  CHECK(std::string(mochi_decoder_tag(decoder, 0)) == "TITLE=D");
  CHECK(mochi_decoder_tag(decoder, 1) == nullptr);
  Bytes end(100);
  size_t frames = 0;
  CHECK(mochi_decoder_seek(decoder, 49'990, nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_read(decoder, end.data(), 50, &frames, nullptr) == MOCHI_OK);
  CHECK(frames == 10);
  CHECK(std::equal(pcm.end() - 20, pcm.end(), end.begin()));
  CHECK(mochi_decoder_frames(decoder) == 50'000);
  mochi_decoder_free(decoder);
}

TEST_CASE("the C API turns every failure into a status") {
  const mochi_format format = {44100, 1, 16, MOCHI_INTEGER, 0, 0};
  const Bytes pcm = make_pcm(Signal::kTones, {44100, 1, 16}, 9000);
  mochi_buffer file = {};
  mochi_buffer back = {};
  mochi_format found = {};
  mochi_error error = {};
  REQUIRE(mochi_encode(pcm.data(), 9000, &format, nullptr, &file, &error) == MOCHI_OK);
  REQUIRE(mochi_decode(file.data, file.size, nullptr, &found, &back, &error) == MOCHI_OK);
  CHECK(Bytes(back.data, back.data + back.size) == pcm);
  mochi_buffer_free(&back);

  file.data[file.size - 5] ^= 1;
  CHECK(mochi_decode(file.data, file.size, nullptr, &found, &back, &error) == MOCHI_DAMAGED);
  CHECK(back.data == nullptr);
  CHECK(error.frame > 0);
  CHECK(error.frame < 9000);
  CHECK(error.message[0] != '\0');
  mochi_buffer_free(&file);

  const mochi_sink broken = {nullptr, [](void*, const void*, size_t) { return -1; }, nullptr};
  mochi_encoder* encoder = nullptr;
  CHECK(mochi_encoder_open(&broken, &format, nullptr, &encoder, &error) == MOCHI_IO);
  CHECK(mochi_encoder_write(nullptr, pcm.data(), 1, &error) == MOCHI_USAGE);
  CHECK(mochi_encode(nullptr, 1, &format, nullptr, &file, nullptr) == MOCHI_USAGE);
}

TEST_CASE("the C API compresses and restores named files") {
  const Sandbox box;
  const Bytes wav = make_wav(make_pcm(Signal::kTones, kStereo, 30'000), kStereo);
  box.put("a.wav", wav);
  const COptions options(mochi_options_new(), mochi_options_free);
  mochi_options_set_threads(options.get(), 2);
  mochi_options_set_variable_blocks(options.get(), 1);
  mochi_options_set_verify(options.get(), 1);

  const auto convert = [&](const char* from, const char* to, auto call) {
    mochi_source source = {};
    mochi_sink sink = {};
    REQUIRE(mochi_file_source_open(box.path(from).string().c_str(), &source, nullptr) == MOCHI_OK);
    REQUIRE(mochi_file_sink_open(box.path(to).string().c_str(), &sink, nullptr) == MOCHI_OK);
    CHECK(call(&source, &sink, options.get(), nullptr) == MOCHI_OK);
    CHECK_FALSE(box.has(to));
    CHECK(mochi_file_sink_commit(&sink, 1, nullptr) == MOCHI_OK);
    CHECK(mochi_file_sink_commit(&sink, 1, nullptr) == MOCHI_USAGE);
    mochi_file_sink_close(&sink);
    mochi_file_source_close(&source);
  };
  convert("a.wav", "a.flac", mochi_compress);
  convert("a.flac", "b.wav", mochi_restore);
  CHECK(box.get("b.wav") == wav);

  mochi_source source = {};
  mochi_error error = {};
  CHECK(mochi_file_source_open(box.path("none").string().c_str(), &source, &error) == MOCHI_IO);
  CHECK(std::string(error.message).find("none") != std::string::npos);
}

TEST_CASE("the C API writes and reads samples, pictures and the rest of a file's facts") {
  const mochi_format format = {44100, 2, 16, MOCHI_INTEGER, 0, 0};
  std::vector<float> planes = {0.5f, -1, 0.25f, 0, 0.125f, -0.5f};
  const mochi_samples samples = {planes.data(), MOCHI_FLOAT32, 3, 3};
  const COptions options(mochi_options_new(), mochi_options_free);
  mochi_options_set_frames(options.get(), 3);
  Bytes file;
  const mochi_sink sink = {&file, append_to_bytes, nullptr};
  mochi_encoder* encoder = nullptr;
  REQUIRE(mochi_encoder_open(&sink, &format, options.get(), &encoder, nullptr) == MOCHI_OK);
  CHECK(mochi_encoder_write_samples(encoder, &samples, nullptr) == MOCHI_OK);
  CHECK(mochi_encoder_finish(encoder, nullptr) == MOCHI_OK);
  mochi_encoder_free(encoder);

  const Bytes image = tiny_gif();
  const mochi_picture cover = {4, nullptr, "back", 0, 0, 0, 0, image.data(), image.size()};
  REQUIRE(mochi_options_add_picture(options.get(), &cover, nullptr) == MOCHI_OK);
  Bytes tagged;
  const mochi_sink tagged_sink = {&tagged, append_to_bytes, nullptr};
  const mochi_source plain = mochi_memory_source(file.data(), file.size());
  REQUIRE(mochi_copy_with_metadata(&plain, &tagged_sink, options.get(), nullptr) == MOCHI_OK);

  const mochi_source source = mochi_memory_source(tagged.data(), tagged.size());
  mochi_decoder* decoder = nullptr;
  REQUIRE(mochi_decoder_open(&source, nullptr, &decoder, nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_frames(decoder) == 3);
  const mochi_file_info* info = nullptr;
  REQUIRE(mochi_decoder_info(decoder, &info, nullptr) == MOCHI_OK);
  CHECK(info->format == MOCHI_FORMAT_FLAC);
  CHECK(info->cue_sheet == nullptr);
  REQUIRE(info->picture_count == 1);
  CHECK(info->pictures[0].type == 4);
  CHECK(std::string(info->pictures[0].media_type) == "image/gif");
  CHECK(Bytes(info->pictures[0].data, info->pictures[0].data + info->pictures[0].size) == image);

  std::vector<int16_t> back(6);
  const mochi_samples into = {back.data(), MOCHI_INT16, 3, 0};
  size_t frames = 0;
  CHECK(mochi_decoder_read_samples(decoder, &into, &frames, nullptr) == MOCHI_OK);
  CHECK(back == std::vector<int16_t>{16384, 0, -32768, 4096, 8192, -16384});
  CHECK(mochi_decoder_feed(decoder, file.data(), 1, nullptr) == MOCHI_USAGE);
  mochi_decoder_free(decoder);
}

TEST_CASE("the C API shows a cue sheet") {
  const Bytes file = flac_with_block(write_cue_sheet(two_tracks()));
  const mochi_source source = mochi_memory_source(file.data(), file.size());
  mochi_decoder* decoder = nullptr;
  REQUIRE(mochi_decoder_open(&source, nullptr, &decoder, nullptr) == MOCHI_OK);
  const mochi_file_info* info = nullptr;
  REQUIRE(mochi_decoder_info(decoder, &info, nullptr) == MOCHI_OK);
  CHECK(info->checksum_size == 16);
  REQUIRE(info->cue_sheet != nullptr);
  REQUIRE(info->cue_sheet->track_count == 3);
  const mochi_cue_track& second = info->cue_sheet->tracks[1];
  CHECK(second.offset == 588);
  REQUIRE(second.index_count == 2);
  CHECK(second.indexes[1].offset == 1176);
  mochi_decoder_free(decoder);
}

TEST_CASE("a C context has the rules of a C++ one") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 50'000);
  Bytes file = encode(pcm, kStereo);
  const CContext context(mochi_context_new(2), mochi_context_free);
  const COptions options(mochi_options_new(), mochi_options_free);
  mochi_options_set_context(options.get(), context.get());
  const auto status = [&] {
    mochi_format format = {};
    mochi_buffer back = {};
    const mochi_status result =
        mochi_decode(file.data(), file.size(), options.get(), &format, &back, nullptr);
    mochi_buffer_free(&back);
    return result;
  };

  SECTION("a limit") {
    mochi_context_limit_decoded_bytes(context.get(), pcm.size() - 1);
    CHECK(status() == MOCHI_UNSUPPORTED);
  }
  SECTION("the whole stream's checksum") {
    file[kMd5Offset] ^= 1;
    CHECK(status() == MOCHI_DAMAGED);
    mochi_context_check_whole_stream(context.get(), 0);
    CHECK(status() == MOCHI_OK);
  }
  SECTION("damage") {
    file[file.size() / 2] ^= 1;
    uint64_t silenced = 0;
    mochi_context_on_damage(
        context.get(),
        [](void* sum, const mochi_error*, uint64_t frames) {
          *static_cast<uint64_t*>(sum) += frames;
        },
        &silenced);
    CHECK(status() == MOCHI_OK);
    CHECK(silenced > 0);
    mochi_context_on_damage(context.get(), nullptr, nullptr);
    CHECK(status() == MOCHI_DAMAGED);
  }
  SECTION("joining, with a warning") {
    std::fill_n(file.begin(), file.size() / 2, 0);
    CHECK(status() == MOCHI_DAMAGED);
    std::string warning;
    mochi_context_on_warning(
        context.get(), [](void* to, const char* text) { *static_cast<std::string*>(to) = text; },
        &warning);
    mochi_context_join_streams(context.get(), 1);
    CHECK(status() == MOCHI_OK);
    CHECK(warning.find("header") != std::string::npos);
  }
  SECTION("rounding") {
    const mochi_format format = {44100, 1, 16, MOCHI_INTEGER, 0, 0};
    double third = 1.0 / 3;
    const mochi_samples samples = {&third, MOCHI_FLOAT64, 1, 0};
    const mochi_sink sink = {&file, append_to_bytes, nullptr};
    const int allows = GENERATE(0, 1);
    mochi_context_allow_rounding(context.get(), allows);
    mochi_encoder* encoder = nullptr;
    REQUIRE(mochi_encoder_open(&sink, &format, options.get(), &encoder, nullptr) == MOCHI_OK);
    CHECK(mochi_encoder_write_samples(encoder, &samples, nullptr) ==
          (allows != 0 ? MOCHI_OK : MOCHI_UNSUPPORTED));
    mochi_encoder_free(encoder);
  }
  SECTION("a code page") {
    CHECK(mochi_context_set_charset(context.get(), "no such page", nullptr) == MOCHI_USAGE);
  }
}

TEST_CASE("the C API decodes what it is fed") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 10'000);
  const Bytes file = encode(pcm, kStereo);
  mochi_decoder* decoder = nullptr;
  REQUIRE(mochi_decoder_open_push(nullptr, &decoder, nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_format(decoder).rate == 0);
  CHECK(mochi_decoder_feed(decoder, file.data(), file.size(), nullptr) == MOCHI_OK);
  CHECK(mochi_decoder_finish(decoder, nullptr) == MOCHI_OK);
  Bytes back(pcm.size());
  size_t frames = 0;
  CHECK(mochi_decoder_read(decoder, back.data(), 10'000, &frames, nullptr) == MOCHI_OK);
  CHECK(back == pcm);
  mochi_decoder_free(decoder);
}

}  // namespace
}  // namespace mochi::test
