// Recovery data is stored in packets. Each holds one parity shard, says what it belongs to and has
// its own checksum, so it can
// be found and used whatever has become of the file around it.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "audio/envelope.h"
#include "base/extent.h"
#include "base/input.h"
#include "recovery/code/layout.h"

namespace mochi::recovery {

/// The facts from which a host can write the stream's header again, such as FLAC's STREAMINFO.
using StoredFormat = std::array<uint8_t, 41>;

/// The start of a packet, which is the same in all packets of one file.
struct PacketLabel {
  Container container = Container::kFlac;
  Layout layout;
  StoredFormat format{};
};

/// Eight bytes from a known place in the kept chunks or the audio, which a search can find
/// when the file no longer says where those are.
using Anchor = uint64_t;
/// Two parity words over the checksums of a column's data shards. They tell which shards changed.
using Locators = std::array<uint32_t, 2>;

/// The fields between a packet's label and its parity shard.
struct PacketHead {
  size_t index = 0;
  Anchor kept_anchor = 0;
  Anchor audio_anchor = 0;
  Locators locators{};
};

Bytes write_packet(const PacketLabel& label, const PacketHead& head, ByteView parity);

struct FoundPacket {
  PacketHead head;
  uint64_t offset = 0;

  uint64_t parity_offset() const;
};

/// The intact packets in a file, by ascending index. There is at least one.
struct FoundPackets {
  PacketLabel label;
  std::vector<FoundPacket> packets;
};

/// Searches `extents`, which ascend, in linear time. If packets differ in their labels, those
/// with the commonest one are taken.
std::optional<FoundPackets> find_packets(Input& file, std::span<const Extent> extents);

}  // namespace mochi::recovery
