#include <bit>
#include <utility>

#include "kernels/checksum/checksum.h"
#include "kernels/checksum/md5_steps.h"
#include "mochi/codes/byte_order.h"

namespace mochi::kernels {
namespace {

/// Row n holds the CRC of each byte followed by n zero bytes.
constexpr auto kCrc16Tables = [] {
  std::array<std::array<uint16_t, 256>, 8> tables{};
  for (uint32_t byte = 0; byte < 256; ++byte) {
    uint32_t crc = byte << 8;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x8000) != 0 ? 0x18005 : 0);
      table[byte] = static_cast<uint16_t>(crc);
    }
  }
  return tables;
}();

uint16_t crc16(uint16_t crc, std::span<const uint8_t> bytes) {
  for (; bytes.size() >= 8; bytes = bytes.subspan(8)) {
    const uint64_t word =
        codes::load_unsigned(bytes.data(), 8, codes::ByteOrder::kBig) ^ uint64_t { crc } << 48;
    crc = 0;
    for (size_t i = 0; i < 8; ++i) crc ^= kCrc16Tables[i][word >> 8 * i & 0xFF];
  }
  for (const uint8_t byte : bytes) {
    crc = static_cast<uint16_t>(crc << 8 ^ kCrc16Tables[0][crc >> 8 ^ byte]);
  }
  return crc;
}

template <size_t... kSteps>
void md5_of_one(const Md5Lane& lane, size_t blocks, std::index_sequence<kSteps...>) {
  Md5State state = *lane.state;
  for (const uint8_t* block = lane.data; blocks > 0; --blocks, block += kMd5BlockBytes) {
    const Md5State before = state;
    (md5_step<kSteps>(state, block), ...);
    end_md5_block(state, before);
  }
  *lane.state = state;
}

void md5(std::span<const Md5Lane> lanes, size_t blocks) {
  for (const Md5Lane& lane : lanes) md5_of_one(lane, blocks, std::make_index_sequence<64>());
}

size_t find_sync(std::span<const uint8_t> bytes) {
  for (size_t i = 0; i + 1 < bytes.size(); ++i) {
    if (bytes[i] == 0xFF && (bytes[i + 1] & 0xFE) == 0xF8) return i;
  }
  return bytes.size();
}

}  // namespace

template <>
ChecksumKernels checksum_kernels<Tier::kScalar>() {
  return {crc16, md5, find_sync};
}

}  // namespace mochi::kernels
