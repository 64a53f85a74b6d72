#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "containers/envelope/envelope_blocks.h"
#include "containers/tags/id3.h"
#include "flac/reader.h"
#include "flac/syntax/block_damage.h"
#include "flac/syntax/channel_mask_tag.h"
#include "flac/syntax/frame_header.h"
#include "recovery/hosts/flac_blocks.h"
#include "recovery/hosts/host.h"

namespace mochi::recovery {
namespace {

using flac::kBlockHeaderBytes;
using flac::kRecoveryId;
using flac::kStreamInfoBytes;

constexpr size_t kStreamInfoAt = flac::kSignature.size() + kBlockHeaderBytes;
constexpr size_t kFirstBlockAt = kStreamInfoAt + kStreamInfoBytes;
/// A StoredFormat is STREAMINFO, 1 if there is a speaker mask, and the mask.
constexpr size_t kMaskFlagAt = kStreamInfoBytes;

enum class Role : uint8_t { kOther, kKept, kCarrier };

Role role_of(Input& file, const PlacedBlock& block) {
  const uint64_t id_bytes = std::min<uint64_t>(block.body.size, kRecoveryId.size());
  const ByteView id = peek_at(file, block.body.offset, id_bytes);
  const flac::ListedBlock start = Block{block.type, Bytes(id.begin(), id.end())};
  if (start.is_recovery_data()) return Role::kCarrier;
  return containers::holds_kept_chunks(start) ? Role::kKept : Role::kOther;
}

ByteView peek_body(Input& file, const PlacedBlock& block) {
  return peek_at(file, block.body.offset, block.body.size);
}

bool shows_damage(Input& file, const PlacedBlock& block) {
  const bool can_show =
      block.type >= BlockType::kVorbisComment && block.type <= BlockType::kPicture;
  return can_show && flac::shows_damage(block.type, peek_body(file, block));
}

size_t packets_per_block(size_t packet_bytes) {
  return (kMaxBlockBytes - kRecoveryId.size()) / packet_bytes;
}

/// Where the signature is, or should be.
uint64_t start_of_stream(Input& file) {
  file.seek(0);
  return containers::leading_id3_bytes(file);
}

StoredFormat format_in(Input& file, uint64_t start, const std::vector<PlacedBlock>& blocks) {
  StoredFormat format{};
  std::ranges::copy(peek_at(file, start + kStreamInfoAt, kStreamInfoBytes), format.begin());
  const auto comment = std::ranges::find(blocks, BlockType::kVorbisComment, &PlacedBlock::type);
  if (comment == blocks.end()) return format;
  const Metadata metadata = {.tags = read_vorbis_comment(peek_body(file, *comment)).tags,
                             .blocks = {}};
  const uint32_t channels = flac::read_stream_info(format).format.channels;
  if (const std::optional<uint32_t> mask = flac::channel_mask_in(metadata, channels)) {
    format[kMaskFlagAt] = 1;
    codes::store(&format[kMaskFlagAt + 1], *mask, sizeof *mask, ByteOrder::kBig);
  }
  return format;
}

/// Builds the list of a file's blocks anew, in the file's own order. STREAMINFO and the kept chunks
/// come from the covered data, and all other blocks from the file.
class HeaderBuilder {
 public:
  HeaderBuilder(Input& file, const CoveredData& contents, const CoveredExtents& places,
                std::vector<Error>& losses)
      : file_(file), contents_(contents), places_(places), losses_(losses) {}

  void take_all(Extent header) {
    const std::vector<PlacedBlock> chain = walk_blocks(file_, header);
    if (fills(chain, header)) {
      take_chain(chain);
    } else {
      take_around(header);
    }
    take(Role::kKept);
    take(Role::kCarrier);
    if (!losses_.empty()) restore_mask();
  }

  /// Adds the blocks to the new file, from STREAMINFO on. Returns whether any block comes after the
  /// carriers.
  bool write(Rebuild& rebuilt, bool has_carriers) const {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const bool is_after = i >= carriers_at_;
      const bool is_last = i + 1 == blocks_.size() && (is_after || !has_carriers);
      Patchwork& out = is_after ? rebuilt.after : rebuilt.before;
      out.append(
          Patchwork(flac::write_block_header(blocks_[i].type, blocks_[i].body.size(), is_last)));
      out.append(blocks_[i].body);
    }
    return carriers_at_ < blocks_.size();
  }

 private:
  struct NewBlock {
    BlockType type;
    Patchwork body;
  };

  /// For a list that can be followed to its end. Damage can change a block's ID, so a block also
  /// counts as kept or as a carrier by where it lies. But an extent that starts within a block is
  /// not believed: a tag editor has removed some of its blocks.
  void take_chain(const std::vector<PlacedBlock>& chain) {
    CoveredExtents places = places_;
    // Anchors can misplace chunks whose bytes repeat. The sizes of their blocks tell for certain.
    const std::vector<PlacedBlock> kept = kept_blocks();
    const auto run = std::search(
        chain.begin(), chain.end(), kept.begin(), kept.end(),
        [](const auto& one, const auto& other) { return one.body.size == other.body.size; });
    if (places.kept.size > 0 && !kept.empty() && run != chain.end()) {
      places.kept = {run->offset(), kept.back().body.end()};
    }
    for (Extent* place : {&places.kept, &places.carriers}) {
      if (std::ranges::count(chain, place->offset, &PlacedBlock::offset) == 0) *place = {};
    }
    for (const PlacedBlock& block : chain) {
      if (places.kept.contains(block.offset())) {
        take(Role::kKept);
      } else if (places.carriers.contains(block.offset())) {
        take(Role::kCarrier);
      } else {
        take(block);
      }
    }
  }

  /// For a broken list: takes what is sound in the gaps around the kept chunks and the carriers.
  void take_around(Extent header) {
    std::array known = {std::pair(places_.kept, Role::kKept),
                        std::pair(places_.carriers, Role::kCarrier)};
    if (places_.carriers.offset < places_.kept.offset) std::swap(known[0], known[1]);
    uint64_t at = header.offset;
    for (const auto& [place, role] : known) {
      if (place.size == 0 || place.offset >= header.end()) continue;
      // The extents overlap, so bytes were cut out before this one.
      if (place.offset < at) losses_.push_back(uncovered_loss(place.offset));
      take_gap(Extent::between(at, place.offset));
      take(role);
      at = std::max(at, place.end());
    }
    take_gap(Extent::between(at, header.end()));
  }

  void take_gap(Extent gap) {
    std::vector<PlacedBlock> blocks = walk_blocks(file_, gap);
    if (!fills(blocks, gap)) {
      losses_.push_back(uncovered_loss(gap.offset));
      blocks = salvage_blocks(file_, gap);
    }
    for (size_t i = 0; i < blocks.size(); ++i) {
      take(blocks[i],
           blocks[i].body.end() != (i + 1 < blocks.size() ? blocks[i + 1].offset() : gap.end()));
    }
  }

  /// If the list `breaks` after this block, the caller has listed that loss.
  void take(const PlacedBlock& block, bool breaks = false) {
    const Role role = role_of(file_, block);
    if (role != Role::kOther) return take(role);
    const bool is_at_damage = places_.is_for_repair && (breaks || burst_covers(block.body.end()));
    const bool is_damaged = places_.is_for_repair && shows_damage(file_, block);
    const bool is_comment = block.type == BlockType::kVorbisComment;
    const bool is_lost =
        is_damaged || (is_at_damage && block.type != BlockType::kPadding &&
                       !(is_comment && flac::ends_flawlessly(peek_body(file_, block))));
    if (is_lost && !breaks) losses_.push_back(uncovered_loss(block.offset()));
    if (is_lost && is_comment) {
      blocks_.push_back({block.type, Patchwork(sound_part_of_comment(peek_body(file_, block)))});
    } else if (!is_damaged) {
      blocks_.push_back({block.type, Patchwork(file_, block.body)});
    }
  }

  /// Whether covered bytes start at `offset` and are overwritten from their first byte on, so that
  /// the damage may have begun earlier. One wrong byte is not such a burst.
  bool burst_covers(uint64_t offset) const {
    constexpr size_t kComparedBytes = 8;
    const Bytes found = Patchwork(file_, Extent{offset, kComparedBytes}).read({0, kComparedBytes});
    const auto differs_from = [&](const Patchwork& covered) {
      const Bytes right = covered.read({0, kComparedBytes});
      return covered.size() > 0 && found[0] != right[0] &&
             !std::equal(&found[1], found.data() + found.size(), &right[1]);
    };
    if (offset == places_.audio.offset) return differs_from(contents_.audio);
    if (offset == places_.kept.offset) return differs_from(contents_.kept);
    const auto header = flac::read_block_header(found);
    return offset == places_.carriers.offset && header && header->type != BlockType::kApplication &&
           as_text(found).substr(kBlockHeaderBytes) != kRecoveryId;
  }

  Bytes sound_part_of_comment(ByteView body) const {
    VorbisComment comment = read_vorbis_comment(body);
    Metadata metadata = {.tags = std::move(comment.tags), .blocks = {}};
    std::erase_if(metadata.tags, std::not_fn(flac::is_flawless_tag));
    flac::tag_channel_mask(metadata, stored_format());
    return write_vorbis_comment(metadata.tags,
                                flac::is_flawless_tag("V=" + comment.vendor) ? comment.vendor : "");
  }

  std::vector<PlacedBlock> kept_blocks() const {
    return walk_blocks(PatchworkFile(contents_.kept).input(), {0, contents_.kept.size()});
  }

  /// All kept chunks go where the first of them was, and so do all carriers.
  void take(Role role) {
    if (role == Role::kCarrier) carriers_at_ = std::min(carriers_at_, blocks_.size());
    if (role != Role::kKept || std::exchange(has_kept_, true)) return;
    const std::vector<PlacedBlock> kept = kept_blocks();
    if (!fills(kept, {0, contents_.kept.size()})) return losses_.push_back(kept_chunks_loss());
    for (const PlacedBlock& block : kept) {
      blocks_.push_back({block.type, contents_.kept.slice(block.body)});
    }
  }

  /// The speakers are covered as part of the format, though FLAC has them among the tags.
  AudioFormat stored_format() const {
    const StoredFormat& stored = contents_.format;
    AudioFormat format = flac::read_stream_info(stored).format;
    if (stored[kMaskFlagAt] != 0) {
      format.channel_mask = codes::load_unsigned(&stored[kMaskFlagAt + 1], 4, ByteOrder::kBig);
    }
    return format;
  }

  void restore_mask() {
    if (!stored_format().channel_mask ||
        std::ranges::count(blocks_, BlockType::kVorbisComment, &NewBlock::type) > 0) {
      return;
    }
    const Patchwork comment(write_vorbis_comment({flac::channel_mask_tag(stored_format())}));
    blocks_.insert(blocks_.begin() + 1, {BlockType::kVorbisComment, comment});
    ++carriers_at_;
  }

  Input& file_;
  const CoveredData& contents_;
  const CoveredExtents& places_;
  std::vector<Error>& losses_;
  std::vector<NewBlock> blocks_ = {
      {BlockType::kStreamInfo,
       Patchwork(Bytes(contents_.format.begin(), contents_.format.begin() + kStreamInfoBytes))}};
  size_t carriers_at_ = SIZE_MAX;
  bool has_kept_ = false;
};

class FlacHost final : public Host {
 public:
  Container container() const override { return Container::kFlac; }
  /// With the most metadata there can be, this stays below the 512 MiB that mochi has always read.
  uint64_t most_recovery_bytes() const override { return uint64_t{240} << 20; }

  CarrierFraming framing(const PacketLabel& label) const override {
    return {.packets_per_carrier = packets_per_block(label.layout.packet_bytes()),
            .head_bytes = kBlockHeaderBytes + kRecoveryId.size(),
            .tail_bytes = 0};
  }

  std::unique_ptr<AudioReader> open_reader(Input& file, StreamContext& context) const override {
    return flac::open_reader(file, context);
  }

  /// Only parsing a frame shows where it ends, so there is no quicker way than to decode.
  void check_frames(Input& file, StreamContext& context) const override {
    const std::unique_ptr<AudioReader> reader = open_reader(file, context);
    if (reader) read_through(*reader);
  }

  Structure read_structure(Input& file) const override {
    const uint64_t start = start_of_stream(file);
    const ByteView front = peek_at(file, start, kFirstBlockAt);
    if (front.size() < kFirstBlockAt || !starts_with(front, flac::kSignature)) return {};
    const auto info = flac::read_block_header(front.subspan(flac::kSignature.size()));
    if (!info || info->type != BlockType::kStreamInfo || info->body.size != kStreamInfoBytes) {
      return {};
    }

    Extent rest = Extent::between(start + kFirstBlockAt, size_of_file(file));
    std::vector<PlacedBlock> blocks;
    if (!info->is_last) {
      blocks = walk_blocks(file, rest, /*stops_at_last=*/true);
      if (blocks.empty()) return {};
      rest = Extent::between(blocks.back().body.end(), rest.end());
    }
    Structure structure;
    structure.format = format_in(file, start, blocks);
    if (!info->is_last && !blocks.back().is_last) return structure;

    Patchwork& kept = structure.kept.emplace();
    for (const PlacedBlock& block : blocks) {
      const Role role = role_of(file, block);
      if (role == Role::kCarrier) structure.carrier_bytes += kBlockHeaderBytes + block.body.size;
      structure.has_damaged_metadata |= shows_damage(file, block);
      if (role != Role::kKept) continue;
      kept.append(Patchwork(flac::write_block_header(block.type, block.body.size, false)));
      kept.append(Patchwork(file, block.body));
    }
    structure.searched = {Extent::between(start, rest.offset)};
    structure.audio = {rest.offset, rest.size - trailing_tag_bytes(file, rest)};
    structure.is_whole = structure.audio->size == 0 ||
                         flac::read_frame_header(peek_at(file, rest.offset, flac::kMaxHeaderBytes),
                                                 flac::read_stream_info(*structure.format).format);
    return structure;
  }

  /// The speaker mask is left out, as it can be edited like any tag.
  size_t count_differences(const StoredFormat& own, const StoredFormat& stored) const override {
    size_t count = 0;
    for (size_t i = 0; i < kStreamInfoBytes; ++i) count += own[i] != stored[i] ? 1 : 0;
    return count;
  }

  /// STREAMINFO has no checksum. But damage changes a byte or two of it, or spares nothing.
  bool is_of_other_audio(const StoredFormat& own, const StoredFormat& stored) const override {
    return count_differences(own, stored) > 2 &&
           flac::read_stream_info(own).format == flac::read_stream_info(stored).format;
  }

  Rebuild rebuild(Input& file, const CoveredExtents& places, const CoveredData& contents,
                  size_t packets, size_t packet_bytes) const override {
    Rebuild rebuilt;
    const uint64_t start = std::min(start_of_stream(file), places.audio.offset);
    rebuilt.before = Patchwork(file, Extent{0, start});
    rebuilt.before.append(Patchwork(Bytes(flac::kSignature.begin(), flac::kSignature.end())));
    if (places.audio.offset < start + kFirstBlockAt) rebuilt.losses.push_back(uncovered_loss(0));
    HeaderBuilder header(file, contents, places, rebuilt.losses);
    header.take_all(Extent::between(start + kFirstBlockAt, places.audio.offset));
    const bool blocks_follow = header.write(rebuilt, packets > 0);
    rebuilt.after.append(contents.audio);
    rebuilt.after.append(Patchwork(file, Extent::between(places.audio.end(), size_of_file(file))));

    rebuilt.frame = [=](size_t index, ByteView packet) {
      const size_t most = packets_per_block(packet_bytes);
      Bytes bytes;
      if (index % most == 0) {
        const size_t count = std::min(packets - index, most);
        bytes = flac::write_block_header(BlockType::kApplication,
                                         kRecoveryId.size() + count * packet_bytes,
                                         index + count == packets && !blocks_follow);
        append(bytes, kRecoveryId);
      }
      append(bytes, packet);
      return bytes;
    };
    return rebuilt;
  }
};

}  // namespace

const Host& flac_host() {
  static const FlacHost host;
  return host;
}

}  // namespace mochi::recovery
