#include "api/fixtures.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

TEST_CASE("a push decoder gives audio before the stream ends, whatever the pieces") {
  const Bytes pcm = make_pcm(Signal::kTones, kStereo, 200'000);
  const Bytes file = encode(
      pcm, kStereo, {GENERATE(FileFormat::kFlac, FileFormat::kMochi), 0, 1, false, false, {"A=1"}});
  PushDecoder decoder;
  Bytes found;
  for (size_t at = 0, size = 1; at < file.size(); at += size, size = size * 3 % 20'011) {
    decoder.feed(ByteView(file).subspan(at, std::min(size, file.size() - at)));
    append(found, read_available(decoder));
  }
  CHECK(found == pcm);
  decoder.finish();
  CHECK(read_available(decoder).empty());
  CHECK(decoder.format() == kStereo);
  CHECK(decoder.tags() == std::vector<std::string>{"A=1"});
}

TEST_CASE("a push decoder knows a stream that was cut short") {
  const Bytes file = encode(make_pcm(Signal::kTones, kStereo, 20'000), kStereo,
                            {GENERATE(FileFormat::kFlac, FileFormat::kMochi)});
  PushDecoder decoder;
  decoder.feed(ByteView(file).first(GENERATE(0, 3, 20, 9000)));
  CHECK(failure_of([&] {
          decoder.finish();
          read_available(decoder);
        }) == ErrorKind::kDamaged);
}

TEST_CASE("a push decoder cannot seek, or be fed past its end") {
  PushDecoder decoder;
  CHECK(failure_of([&] { PushDecoder().seek(0); }) == ErrorKind::kUsage);
  decoder.feed(encode({}, kStereo));
  decoder.finish();
  CHECK(failure_of([&] { decoder.feed(Bytes(1)); }) == ErrorKind::kUsage);
}

}  // namespace
}  // namespace mochi::test
