// The files in testdata/golden/recovery/, which every version of mochi must heal. A plain reading
// of docs/format-recovery.md checks their packets, and shares no code with the library.
#include <xxhash.h>

#include "recovery/files.h"
#include "support/catch.h"
#include "support/difference.h"

namespace mochi::test {
namespace {

Bytes golden(const std::string& name) {
  return Sandbox::read(std::string(MOCHI_TESTDATA) + "/golden/recovery/" + name);
}

uint64_t number_at(ByteView bytes, size_t at, size_t size) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) value = value << 8 | bytes[at + i];
  return value;
}

uint32_t times(uint32_t a, uint32_t b) {
  uint32_t sum = 0;
  for (; b != 0; b >>= 1, a = a << 1 ^ (a >= 0x8000 ? 0x1100B : 0)) sum ^= b % 2 * a;
  return sum;
}

uint32_t plain_weight(uint32_t check, uint32_t row) {
  uint32_t inverse = 1;  // The power 2^16 - 2.
  uint32_t square = check ^ (256 + row);
  for (int i = 1; i < 16; ++i) inverse = times(inverse, square = times(square, square));
  return inverse;
}

/// In these files the kept chunks lie in one run, and so does the audio.
void check_packet(ByteView packet, ByteView kept, ByteView audio) {
  const uint64_t parity_rows = packet[10];
  const uint64_t columns = number_at(packet, 11, 2);
  const uint64_t size = number_at(packet, 13, 4);
  const uint64_t index = number_at(packet, 70, 4);
  CHECK(number_at(packet, 98 + size, 8) == XXH3_64bits(packet.data(), 98 + size));
  const auto anchor = [&](ByteView section) {
    return ~number_at(section, (section.size() - 8) * index / (parity_rows * columns), 8);
  };
  CHECK(number_at(packet, 74, 8) == anchor(kept));
  CHECK(number_at(packet, 82, 8) == anchor(audio));

  Bytes message(kept.begin(), kept.end());
  append(message, audio);
  message.resize((message.size() + size - 1) / size * size);
  const auto check = static_cast<uint32_t>(2 * (index / columns));
  Bytes parity(size);
  uint64_t locators = 0;
  for (uint32_t row = 0; (row * columns + index % columns) * size < message.size(); ++row) {
    const uint8_t* shard = &message[(row * columns + index % columns) * size];
    const uint32_t weight = plain_weight(check, row);
    for (size_t i = 0; i < size / 2; ++i) {
      const uint32_t term = times(weight, shard[i] + 256 * shard[size / 2 + i]);
      parity[i] ^= term % 256;
      parity[size / 2 + i] ^= term / 256;
    }
    const auto checksum = static_cast<uint32_t>(XXH3_64bits(shard, size));
    uint64_t terms = 0;
    for (const uint32_t factor : {weight, plain_weight(check + 1, row)}) {
      terms = terms << 32 | times(factor, checksum >> 16) << 16 | times(factor, checksum & 0xFFFF);
    }
    locators ^= terms;
  }
  CHECK(number_at(packet, 90, 8) == locators);
  CHECK(std::ranges::equal(packet.subspan(98, size), parity));
}

TEST_CASE("the golden packets are as the specification says") {
  const bool is_flac = GENERATE(true, false);
  const Bytes bytes = golden(is_flac ? "protected.flac" : "protected.mochi");
  const ByteView file = bytes;
  const size_t first = offset_of(file, "mochiRS\x01");
  const uint64_t kept_bytes = number_at(file, first + 17, 6);
  const uint64_t audio_bytes = number_at(file, first + 23, 6);
  const size_t kept_at = is_flac ? offset_of(file, "riff") - 4 : offset_of(file, "\xF9\x6D\x83");
  const size_t audio_at = is_flac ? file.size() - audio_bytes : kept_at + kept_bytes;
  CHECK(std::ranges::equal(file.subspan(first + 29, 25), file.subspan(is_flac ? 8 : 11, 25)));
  size_t packets = 0;
  for (size_t at = first; at < file.size(); at = as_text(file).find("mochiRS\x01", at + 1)) {
    CHECK(number_at(file, at + 70, 4) == packets++);
    check_packet(file.subspan(at), file.subspan(kept_at, kept_bytes),
                 file.subspan(audio_at, audio_bytes));
  }
  CHECK(number_at(file, first + 11, 2) > 1);
  CHECK(packets == file[first + 10] * number_at(file, first + 11, 2));
}

TEST_CASE("the golden files heal") {
  const Bytes file = golden(GENERATE("protected.flac", "protected.mochi"));
  const Bytes original = original_of(file);
  for (size_t at = 0; at < file.size(); at += 7000) {
    CAPTURE(at);
    CHECK(difference(original_of(Salvage(wiped(file, at, 10'000)).file), original) == "");
  }
}

}  // namespace
}  // namespace mochi::test
