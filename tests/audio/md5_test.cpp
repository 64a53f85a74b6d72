#include "audio/md5.h"

#include <list>

#include "kernels/checksum/md5_rider.h"
#include "kernels/kernels.h"
#include "support/catch.h"
#include "support/signals.h"
#include "support/sliced_block.h"
#include "support/streams.h"

namespace mochi::test {
namespace {

Md5Digest digest_alone(ByteView message) {
  Surroundings around;
  Md5 md5(around.md5);
  md5.add(Pcm::copy_of(message));
  return md5.finish();
}

std::string hex_digest(std::string_view message) {
  std::string text;
  for (const uint8_t byte : digest_alone(as_bytes(message))) {
    text += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  }
  return text;
}

TEST_CASE("MD5 gives the digests of RFC 1321") {
  CHECK(hex_digest("") == "d41d8cd98f00b204e9800998ecf8427e");
  CHECK(hex_digest("abc") == "900150983cd24fb0d6963f7d28e17f72");
  CHECK(hex_digest("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789") ==
        "d174ab98d277d9f5a5611c2c9f419d9f");
  std::string digits;
  for (int i = 0; i < 8; ++i) digits += "1234567890";
  CHECK(hex_digest(digits) == "57edf4a22be3c955ac49da2e2107b67a");
}

TEST_CASE("messages hashed in lockstep get the digests that they get alone") {
  Surroundings around(GENERATE(1u, 3u));
  const size_t count = GENERATE(1, 2, 5, 19);
  struct Message {
    Message(Md5Group& group, Bytes all) : bytes(std::move(all)), md5(group) {}
    Bytes bytes;
    Pcm rest = Pcm::copy_of(bytes);
    Md5 md5;
  };
  std::list<Message> messages;
  for (size_t i = 0; i < count; ++i) {
    messages.emplace_back(around.md5, random_bytes(9001 * i + 55, i));
  }

  for (size_t piece = 1; !messages.empty(); piece = piece * 7 % 5003) {
    messages.remove_if([&](Message& message) {
      message.md5.add(message.rest.take(piece++));
      if (message.rest.empty()) CHECK(message.md5.finish() == digest_alone(message.bytes));
      return message.rest.empty();
    });
  }
}

TEST_CASE("a message that rides along with other work gets the digest that it gets alone") {
  const unsigned threads = GENERATE(1u, 2u);
  Surroundings around(threads);
  const Bytes bytes = random_bytes(50'001);
  const SlicedBlock block(std::vector<int32_t>(1024, 1), 16);
  Md5 md5(around.md5);
  size_t rides = 0;
  for (Pcm rest = Pcm::copy_of(bytes); !rest.empty();) {
    md5.add_during(rest.take(100 * kernels::kMd5BlockBytes), [&] {
      rides += kernels::Md5Ride::rider() != nullptr ? 1 : 0;
      std::array<kernels::DoubleRow, 13> sums;
      kernels::active().lags.lag_sums(block.channel, {1, 64}, 12, sums.data());
    });
    CHECK(kernels::Md5Ride::rider() == nullptr);
  }
  CHECK(rides == (threads == 1 ? 8 : 0));
  CHECK(md5.finish() == digest_alone(bytes));
}

TEST_CASE("an abandoned message leaves the others whole") {
  Surroundings around(2);
  const Bytes bytes = random_bytes(300'000);
  Md5 kept(around.md5);
  kept.add(Pcm::copy_of(bytes));
  Md5(around.md5).add(Pcm::copy_of(bytes));
  CHECK(kept.finish() == digest_alone(bytes));
}

}  // namespace
}  // namespace mochi::test
