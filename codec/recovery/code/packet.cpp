#include "recovery/code/packet.h"

#include <xxhash.h>

#include <algorithm>
#include <map>
#include <string>

#include "base/limits.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {
namespace {

/// A packet starts with this. The last byte is the version of the format.
constexpr std::string_view kPacketMarker = "mochiRS\x01";
constexpr size_t kLabelBytes = 70;
constexpr size_t kPacketChecksumBytes = 8;
constexpr size_t kParityAt = Layout::kPacketOverhead - kPacketChecksumBytes;

FieldReader fields_of_packet(ByteView bytes) { return {bytes, ByteOrder::kBig, "recovery data"}; }

std::optional<PacketLabel> read_label(ByteView bytes) {
  if (bytes.size() < kLabelBytes) return std::nullopt;
  FieldReader fields = fields_of_packet(bytes.subspan(kPacketMarker.size()));
  PacketLabel label;
  label.container = static_cast<Container>(fields.number(1));
  Layout& layout = label.layout;
  layout.percent = static_cast<int>(fields.number(1));
  layout.parity_rows = fields.number(1);
  layout.columns = fields.number(2);
  layout.shard_bytes = fields.number(4);
  layout.kept_bytes = fields.number(6);
  layout.audio_bytes = fields.number(6);
  std::ranges::copy(fields.bytes(label.format.size()), label.format.begin());
  const bool is_known = label.container == Container::kFlac || label.container == Container::kMochi;
  return is_known && layout.is_valid() ? std::optional(label) : std::nullopt;
}

std::optional<PacketHead> read_packet(ByteView bytes, const Layout& layout) {
  if (bytes.size() < layout.packet_bytes()) return std::nullopt;
  FieldReader fields = fields_of_packet(bytes.subspan(kLabelBytes));
  PacketHead head;
  head.index = fields.number(4);
  head.kept_anchor = ~fields.number(8);
  head.audio_anchor = ~fields.number(8);
  for (uint32_t& locator : head.locators) locator = static_cast<uint32_t>(fields.number(4));
  fields.bytes(layout.shard_bytes);
  const uint64_t checksum = XXH3_64bits(bytes.data(), kParityAt + layout.shard_bytes);
  const bool holds = fields.number(kPacketChecksumBytes) == checksum || !kVerifyChecksums;
  return holds && head.index < layout.packets() ? std::optional(head) : std::nullopt;
}

class PacketSearch {
 public:
  explicit PacketSearch(Input& file) : file_(file) {}

  void search(Extent extent) {
    constexpr uint64_t kLookahead = uint64_t{64} << 10;
    for (uint64_t at = extent.offset; at + kLabelBytes <= extent.end();) {
      const std::string_view ahead =
          as_text(peek_at(file_, at, std::min(extent.end() - at, kLookahead)));
      if (ahead.size() < kLabelBytes) return;
      const size_t marker =
          std::min(ahead.find(kPacketMarker), ahead.size() - kPacketMarker.size());
      const uint64_t step = marker > 0 ? marker : take_packet(at);
      passed_ += step;
      at += step;
    }
  }

  std::optional<FoundPackets> commonest() {
    if (by_label_.empty()) return std::nullopt;
    FoundPackets& found = std::ranges::max_element(by_label_, {}, [](const auto& entry) {
                            return entry.second.packets.size();
                          })->second;
    std::map<size_t, FoundPacket> by_index;  // A copy of the file may follow it.
    for (const FoundPacket& packet : found.packets) by_index.emplace(packet.head.index, packet);
    found.packets.clear();
    for (const auto& entry : by_index) found.packets.push_back(entry.second);
    return std::move(found);
  }

 private:
  /// Takes the packet whose marker is at `offset`, if it is intact. Returns how far to step on.
  uint64_t take_packet(uint64_t offset) {
    constexpr uint64_t kHashingAllowed = 4;  // For each byte passed.
    const std::optional<PacketLabel> label = read_label(file_.peek(kLabelBytes));
    if (!label) return 1;
    const size_t size = label->layout.packet_bytes();
    const ByteView bytes = file_.peek(size);
    if (const std::optional<PacketHead> head = read_packet(bytes, label->layout)) {
      FoundPackets& found = by_label_[std::string(as_text(bytes.first(kLabelBytes)))];
      found.label = *label;
      found.packets.push_back({*head, offset});
      return size;
    }
    // If bytes were lost, the next packet starts within this one. But labels that nest would have
    // the same bytes hashed again and again, so at some point their sizes are believed.
    if (bytes.size() == size) hashed_in_vain_ += size;
    return hashed_in_vain_ > kHashingAllowed * (passed_ + size) ? size : 1;
  }

  Input& file_;
  std::map<std::string, FoundPackets> by_label_;
  uint64_t passed_ = 0;
  uint64_t hashed_in_vain_ = 0;
};

}  // namespace

Bytes write_packet(const PacketLabel& label, const PacketHead& head, ByteView parity) {
  const Layout& layout = label.layout;
  Bytes packet;
  packet.reserve(layout.packet_bytes());
  const auto put = [&](uint64_t value, size_t size) {
    append(packet, value, size, ByteOrder::kBig);
  };
  append(packet, kPacketMarker);
  put(static_cast<uint8_t>(label.container), 1);
  put(layout.percent, 1);
  put(layout.parity_rows, 1);
  put(layout.columns, 2);
  put(layout.shard_bytes, 4);
  put(layout.kept_bytes, 6);
  put(layout.audio_bytes, 6);
  append(packet, label.format);
  put(head.index, 4);
  put(~head.kept_anchor, 8);  // Inverted, or a search for them would find them here.
  put(~head.audio_anchor, 8);
  for (const uint32_t locator : head.locators) put(locator, 4);
  append(packet, parity);
  put(XXH3_64bits(packet.data(), packet.size()), kPacketChecksumBytes);
  return packet;
}

uint64_t FoundPacket::parity_offset() const { return offset + kParityAt; }

std::optional<FoundPackets> find_packets(Input& file, std::span<const Extent> extents) {
  PacketSearch search(file);
  for (const Extent extent : extents) search.search(extent);
  return search.commonest();
}

}  // namespace mochi::recovery
