#include "containers/families/caf.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "containers/families/channel_layout.h"
#include "containers/syntax/samples.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

constexpr uint32_t kCafFloatFlag = 1;
constexpr uint32_t kCafLittleEndianFlag = 2;
/// In the order of SampleType.
constexpr std::array<std::string_view, 4> kCafFormatIds = {"lpcm", "lpcm", "alaw", "ulaw"};

std::string caf_codec_name(std::string_view id) {
  if (id == "alac") return "Apple Lossless";
  if (id.starts_with("aac")) return "AAC";
  if (id.starts_with(".mp")) return "MPEG audio";
  if (id == "ima4") return "ADPCM";
  if (id == "opus") return "Opus";
  return "CAF format '" + printable(id) + "'";
}

SampleType caf_sample_type(std::string_view id, uint64_t flags) {
  const auto found = std::ranges::find(kCafFormatIds, id);
  if (found == kCafFormatIds.end()) refuse_compressed(caf_codec_name(id));
  const auto type = static_cast<SampleType>(found - kCafFormatIds.begin());
  return type == SampleType::kInteger && (flags & kCafFloatFlag) != 0 ? SampleType::kFloat : type;
}

}  // namespace

StoredFormat read_caf_format(ByteView body, const Family& /*family*/, Guesses& guesses) {
  FieldReader fields(body, kCaff.order, "the desc chunk");
  const uint64_t rate = whole_rate(std::bit_cast<double>(fields.number(8)), guesses);
  const std::string_view id = fields.text(4);
  const uint64_t flags = fields.number(4);
  const uint64_t packet_bytes = fields.number(4);
  const uint64_t packet_frames = std::max<uint64_t>(fields.number(4), 1);
  const auto channels = static_cast<uint32_t>(fields.number(4));
  const uint64_t bits = fields.number(4);

  const SampleType type = caf_sample_type(id, flags);
  uint64_t sample_bytes = id == "lpcm" ? (bits + 7) / 8 : 1;
  // Integers may lie at the top of wider words, which only the size of a packet tells.
  const uint64_t packet_samples = std::max<uint64_t>(packet_frames * channels, 1);
  const uint64_t word = packet_bytes % packet_samples == 0 ? packet_bytes / packet_samples : 0;
  if (type == SampleType::kInteger && word > sample_bytes && word <= 8) sample_bytes = word;
  if (word != sample_bytes) {
    guesses.push_back("the packet size of " + std::to_string(packet_bytes) +
                      " contradicts the bit depth, which was trusted");
  }
  const ByteOrder order =
      (flags & kCafLittleEndianFlag) != 0 ? ByteOrder::kLittle : ByteOrder::kBig;
  StoredFormat stored =
      make_stored_format(type, rate, channels, std::min<uint64_t>(sample_bytes, 255), order);
  if (type == SampleType::kInteger && bits > 0) stored.valid_bits = static_cast<uint32_t>(bits);
  return stored;
}

Envelope fresh_caf(const AudioFormat& format, std::optional<uint64_t> frames, ByteView tag_chunks) {
  Bytes description;
  append(description, std::bit_cast<uint64_t>(static_cast<double>(format.rate)), 8, kCaff.order);
  append(description, kCafFormatIds.at(static_cast<size_t>(format.type)));
  const auto put = [&](uint64_t field) { append(description, field, 4, kCaff.order); };
  put(format.type == SampleType::kFloat ? kCafFloatFlag : 0);
  put(format.frame_bytes());
  put(1);  // Frames in a packet.
  put(format.channels);
  put(8 * format.sample_bytes());  // Few readers take a depth that is not whole bytes.

  Bytes head;
  append(head, kCafMagic);
  append(head, 0, 2, kCaff.order);  // No flags are defined.
  append_chunk(head, kCaff.format_id, description, kCaff);
  append_channel_layout(head, format, kCaff);
  append(head, tag_chunks);
  append_chunk_header(head, kCaff.audio_id,
                      frames ? kEditCountBytes + *frames * format.frame_bytes() : UINT64_MAX,
                      kCaff);
  append(head, 0, kEditCountBytes, kCaff.order);
  return {Container::kCaf, left_aligned_layout(format, ByteOrder::kBig), std::move(head), {}};
}

}  // namespace mochi::containers
