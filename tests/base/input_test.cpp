#include "base/input.h"

#include "support/catch.h"
#include "support/signals.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

TEST_CASE("an input that is fed ends only for now, until feeding stops") {
  Input input;
  input.feed(as_bytes("abc"));
  CHECK(as_text(input.peek(5)) == "abc");
  CHECK(input.waits_for(4));
  CHECK(input.skip(10) == 3);
  input.feed(as_bytes("de"));
  CHECK(!input.waits_for(2));
  input.stop_feeding();
  CHECK(!input.waits_for(3));
  CHECK(as_text(input.read(3)) == "de");
  CHECK(input.position() == 5);
}

TEST_CASE("an input loses nothing when it gives back a very large buffer") {
  constexpr size_t kLarge = size_t{9} << 20;
  Bytes bytes(kLarge);
  const Bytes rest = random_bytes(100'000);
  append(bytes, rest);
  MemorySource source(bytes);
  Input input(source);
  CHECK(input.peek(kLarge + 1000).size() == kLarge + 1000);
  input.skip(kLarge);
  CHECK(input.read(UINT64_MAX) == rest);
}

}  // namespace
}  // namespace mochi::test
