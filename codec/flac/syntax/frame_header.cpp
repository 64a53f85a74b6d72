#include "flac/syntax/frame_header.h"

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "mochi/codes/utf8.h"

namespace mochi::flac {
namespace {

constexpr uint32_t kSyncCode = 0b1111'1111'1111'100;

// By code; 0 stands for the codes that mean something else.
constexpr std::array<uint32_t, 16> kBlockSizes = {0,   192, 576,  1152, 2304, 4608, 0,     0,
                                                  256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
constexpr std::array<uint32_t, 16> kRates = {0,     88200, 176400, 192000, 8000,  16000,
                                             22050, 24000, 32000,  44100,  48000, 96000};
constexpr std::array<uint32_t, 8> kDepths = {0, 8, 12, 0, 16, 20, 24, 32};

constexpr uint32_t kFromStreamInfo = 0;
constexpr uint32_t kSizeInByte = 6;
constexpr uint32_t kSizeInWord = 7;
constexpr uint32_t kRateInKilohertz = 12;
constexpr uint32_t kRateInHertz = 13;
constexpr uint32_t kRateInTens = 14;
constexpr uint32_t kRateForbidden = 15;
constexpr uint32_t kMidSideCode = 10;  // The highest for channels.

constexpr auto kCrc8Table = [] {
  std::array<uint8_t, 256> table{};
  for (uint32_t byte = 0; byte < 256; ++byte) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x80) != 0 ? 0x107 : 0);
    table[byte] = static_cast<uint8_t>(crc);
  }
  return table;
}();

uint8_t crc8(ByteView bytes) {
  uint8_t crc = 0;
  for (const uint8_t byte : bytes) crc = kCrc8Table[crc ^ byte];
  return crc;
}

uint32_t code_in(std::span<const uint32_t> table, uint32_t value, uint32_t otherwise) {
  const auto found = std::find(table.begin(), table.end(), value);
  return found != table.end() ? static_cast<uint32_t>(found - table.begin()) : otherwise;
}

uint32_t uncommon_rate_code(uint32_t rate) {
  if (rate % 1000 == 0 && rate / 1000 <= 0xFF) return kRateInKilohertz;
  if (rate <= 0xFFFF) return kRateInHertz;
  if (rate % 10 == 0 && rate / 10 <= 0xFFFF) return kRateInTens;
  return kFromStreamInfo;
}

uint64_t read_block_size(codes::BitReader& in, uint64_t code) {
  if (code == kSizeInByte) return in.read(8) + 1;
  if (code == kSizeInWord) return in.read(16) + 1;
  return kBlockSizes[code];
}

uint64_t read_rate(codes::BitReader& in, uint64_t code, uint32_t stream_rate) {
  switch (code) {
    case kFromStreamInfo: return stream_rate;
    case kRateInKilohertz: return in.read(8) * 1000;
    case kRateInHertz: return in.read(16);
    case kRateInTens: return in.read(16) * 10;
    default: return kRates[code];
  }
}

}  // namespace

FrameFault parse_frame_header(ByteView bytes, const AudioFormat& stream, FrameHeader& header) {
  std::array<uint8_t, kMaxHeaderBytes> padded{};  // So that a search throws no exceptions.
  std::copy_n(bytes.data(), std::min(bytes.size(), padded.size()), padded.data());
  codes::BitReader in(padded);
  const auto stop = [&](FrameFault fault) {
    header.size = static_cast<uint8_t>((in.bits_read() + 7) / 8);
    return header.size > bytes.size() ? FrameFault::kCutShort : fault;
  };
  if (in.read(8) != kSyncCode >> 7 || in.read(7) != (kSyncCode & 0x7F)) {
    return stop(FrameFault::kNoSyncCode);
  }
  header.variable_blocks = in.read(1) != 0;
  const uint64_t size_code = in.read(4);
  const uint64_t rate_code = in.read(4);
  if (padded[2] == 0xFF) return stop(FrameFault::kMalformedHeader);  // It may start a sync code.
  const uint64_t channel_code = in.read(4);
  const uint64_t depth_code = in.read(3);
  const bool has_reserved_bit = in.read(1) != 0;
  if (padded[3] == 0xFF || rate_code == kRateForbidden) return stop(FrameFault::kMalformedHeader);
  header.channels = static_cast<uint8_t>(channel_code < 8 ? channel_code + 1 : 2);
  const bool is_stereo_code = channel_code >= 8 && channel_code <= kMidSideCode;
  header.stereo = static_cast<Stereo>(is_stereo_code ? channel_code - 7 : 0);
  header.bits =
      depth_code == kFromStreamInfo ? stream.bits : static_cast<uint8_t>(kDepths[depth_code]);

  const std::optional<uint64_t> number = codes::try_read_utf8(in);
  if (!number) return stop(FrameFault::kMalformedHeader);
  header.number = *number;
  header.block_size = static_cast<uint32_t>(read_block_size(in, size_code));
  if (header.block_size > kMaxBlockSize) return stop(FrameFault::kMalformedHeader);
  header.rate = static_cast<uint32_t>(read_rate(in, rate_code, stream.rate));
  in.skip(8);
  if (kVerifyChecksums && crc8(ByteView(padded).first(in.bits_read() / 8)) != 0) {
    return stop(FrameFault::kMalformedHeader);
  }
  const bool is_reserved =
      has_reserved_bit || channel_code > kMidSideCode || header.bits == 0 || header.block_size == 0;
  return stop(is_reserved ? FrameFault::kReservedHeader : FrameFault::kNone);
}

void write_frame_header(codes::BitWriter& out, const FrameHeader& header) {
  const size_t start = out.bytes().size();
  const uint32_t size_code =
      code_in(kBlockSizes, header.block_size, header.block_size <= 256 ? kSizeInByte : kSizeInWord);
  const uint32_t rate_code = code_in(kRates, header.rate, uncommon_rate_code(header.rate));
  const auto stereo = static_cast<uint32_t>(header.stereo);

  out.write(kSyncCode, 15);
  out.write(header.variable_blocks ? 1 : 0, 1);
  out.write(size_code, 4);
  out.write(rate_code, 4);
  out.write(stereo == 0 ? header.channels - 1u : stereo + 7, 4);
  out.write(code_in(kDepths, header.bits, kFromStreamInfo), 3);
  out.write(0, 1);
  codes::write_utf8(out, header.number);
  if (size_code == kSizeInByte) out.write(header.block_size - 1, 8);
  if (size_code == kSizeInWord) out.write(header.block_size - 1, 16);
  if (rate_code == kRateInKilohertz) out.write(header.rate / 1000, 8);
  if (rate_code == kRateInHertz) out.write(header.rate, 16);
  if (rate_code == kRateInTens) out.write(header.rate / 10, 16);
  out.write(crc8(out.bytes().subspan(start)), 8);
}

}  // namespace mochi::flac
