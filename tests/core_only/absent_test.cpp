// What needs an extra that is not built is refused by name, and nothing is lost without a word.
#include "api/fixtures.h"
#include "audio/loudness.h"
#include "support/catch.h"
#include "support/program.h"

namespace mochi::test {
namespace {

void check_refusal(const std::function<void()>& action, std::string_view name) {
  const std::optional<Error> error = error_of(action);
  REQUIRE(error);
  CAPTURE(error->what());
  CHECK(error->kind() == ErrorKind::kUnsupported);
  CHECK(std::string_view(error->what()).find(name) != std::string_view::npos);
}

TEST_CASE("rare containers, Ogg and loudness are refused by name") {
  Bytes sphere;
  append(sphere, "NIST_1A\n   1024\n");
  sphere.resize(2000);
  check_refusal([&] { decode(sphere); }, "libsndfile");
  check_refusal([] { encode(Bytes(400), kStereo, {FileFormat::kOggFlac}); }, "libogg");
  check_refusal([] { make_loudness_meter(kStereo); }, "libebur128");
}

TEST_CASE("ID3 that cannot be read is kept, with a warning") {
  using namespace std::string_view_literals;
  Bytes file;
  append(file, "ID3\3\0\0\0\0\0\17TIT2\0\0\0\5\0\0\0Tide"sv);
  append(file, make_wav(Bytes(400), kStereo));
  std::string told;
  MemorySource original(file);
  MemorySink packed;
  compress(Context(1).on_warning([&](const std::string& text) { told += text; }), original, packed);
  CHECK(told.find("ID3") != std::string::npos);

  MemorySource source(packed.bytes);
  MemorySink restored;
  restore(source, restored);
  CHECK(restored.bytes == file);
}

}  // namespace
}  // namespace mochi::test
