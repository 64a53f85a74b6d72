#include "recovery/code/anchors.h"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace mochi::recovery {
namespace {

uint64_t anchor_offset(uint64_t section_bytes, size_t index, size_t packets) {
  const uint64_t room = section_bytes - std::min<uint64_t>(section_bytes, sizeof(Anchor));
  return room / packets * index +
         room % packets * index / packets;  // As room * index may overflow.
}

Anchor load_anchor(const uint8_t* bytes) {
  return codes::load_unsigned(bytes, sizeof(Anchor), ByteOrder::kBig);
}

/// Fibonacci hashing, into a table that stays in the cache and lets few windows through.
constexpr int kSieveBits = 18;
size_t sieve_slot(Anchor bytes) { return bytes * 0x9E3779B97F4A7C15 >> (64 - kSieveBits); }

}  // namespace

Anchor anchor_in(const Patchwork& section, size_t index, size_t packets) {
  const uint64_t offset = anchor_offset(section.size(), index, packets);
  return load_anchor(section.read({offset, sizeof(Anchor)}).data());
}

SectionMap::SectionMap(Input& file, uint64_t size, const FoundPackets& found,
                       Anchor PacketHead::*member, std::optional<uint64_t> hint)
    : file_(file), size_(size) {
  for (const FoundPacket& packet : found.packets) {
    const uint64_t offset = anchor_offset(size, packet.head.index, found.label.layout.packets());
    // Zeros are what most damage looks like.
    if (packet.head.*member != 0) anchors_.push_back({offset, packet.head.*member});
  }
  std::vector<int64_t> shifts;
  if (hint) shifts.push_back(static_cast<int64_t>(*hint));
  if (!anchors_.empty() &&
      !(hint && is_at(anchors_.front(), shifts[0]) && is_at(anchors_.back(), shifts[0]))) {
    for (const int64_t shift : likely_shifts()) shifts.push_back(shift);
  }
  follow(shifts);
  if (runs_.empty() && hint) runs_.push_back({0, shifts[0]});
}

bool SectionMap::is_at(const PlacedAnchor& anchor, int64_t shift) const {
  const int64_t at = static_cast<int64_t>(anchor.offset) + shift;
  if (at < 0) return false;
  const ByteView bytes = peek_at(file_, at, sizeof(Anchor));
  return bytes.size() == sizeof(Anchor) && load_anchor(bytes.data()) == anchor.bytes;
}

/// Each sighting of an anchor votes for a shift. Those with most votes come first.
std::vector<int64_t> SectionMap::likely_shifts() const {
  constexpr size_t kLookahead = size_t{256} << 10;
  constexpr int kMostSightings = 16;  // Audio that repeats has the same bytes in many places.
  constexpr size_t kMostShifts = 64;
  struct Wanted {
    uint64_t offset;
    int sightings = 0;
  };
  std::unordered_map<Anchor, Wanted> wanted;
  std::vector<uint8_t> sieve(size_t{1} << kSieveBits);
  for (const PlacedAnchor& anchor : anchors_) {
    wanted.insert({anchor.bytes, {anchor.offset}});
    sieve[sieve_slot(anchor.bytes)] = 1;
  }
  std::map<int64_t, size_t> votes;
  for (uint64_t at = 0; at + sizeof(Anchor) <= size_of_file(file_); at += kLookahead) {
    const ByteView bytes = peek_at(file_, at, kLookahead + sizeof(Anchor) - 1);
    for (size_t i = 0; i + sizeof(Anchor) <= bytes.size(); ++i) {
      const Anchor window = load_anchor(&bytes[i]);
      const auto match = sieve[sieve_slot(window)] != 0 ? wanted.find(window) : wanted.end();
      if (match == wanted.end()) continue;
      ++votes[static_cast<int64_t>(at + i) - static_cast<int64_t>(match->second.offset)];
      if (++match->second.sightings == kMostSightings) wanted.erase(match);
    }
  }
  std::vector<int64_t> shifts;
  shifts.reserve(votes.size());
  for (const auto& vote : votes) shifts.push_back(vote.first);
  std::ranges::stable_sort(shifts, std::greater(), [&](int64_t shift) { return votes[shift]; });
  shifts.resize(std::min(shifts.size(), kMostShifts));
  return shifts;
}

/// Where the shift changes between two anchors, the middle is the best guess. The shards that this
/// misplaces are wrong like any others.
void SectionMap::follow(std::span<const int64_t> shifts) {
  uint64_t last_seen = 0;
  for (const PlacedAnchor& anchor : anchors_) {
    if (runs_.empty() || !is_at(anchor, runs_.back().shift)) {
      const auto shift =
          std::ranges::find_if(shifts, [&](int64_t other) { return is_at(anchor, other); });
      if (shift == shifts.end()) continue;
      runs_.push_back({runs_.empty() ? 0 : (last_seen + anchor.offset) / 2, *shift});
    }
    last_seen = anchor.offset;
    ++anchors_seen_;
  }
}

Patchwork SectionMap::section() const {
  Patchwork section;
  for (size_t i = 0; i < runs_.size(); ++i) {
    const auto [offset, shift] = runs_[i];
    const uint64_t end = i + 1 < runs_.size() ? runs_[i + 1].offset : size_;
    const uint64_t first = std::clamp<uint64_t>(std::max<int64_t>(-shift, 0), offset, end);
    section.append(Patchwork::zeros(first - offset));  // What would lie before the file.
    section.append(Patchwork(file_, Extent{first + shift, end - first}));
  }
  section.append(Patchwork::zeros(size_ - section.size()));
  return section;
}

uint64_t SectionMap::in_file(uint64_t offset) const {
  if (runs_.empty()) return 0;
  const Run& run = *std::prev(std::ranges::upper_bound(runs_, offset, {}, &Run::offset));
  return std::max<int64_t>(static_cast<int64_t>(offset) + run.shift, 0);
}

}  // namespace mochi::recovery
