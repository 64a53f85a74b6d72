#include "recovery/repair_plan.h"

#include <algorithm>
#include <string>
#include <utility>

#include "recovery/code/anchors.h"
#include "recovery/code/erasure_decoder.h"

namespace mochi::recovery {
namespace {

/// A packet's offset from the start of the carriers. One index past the last packet gives their
/// size.
uint64_t offset_of_packet(size_t index, const Layout& layout, const CarrierFraming& framing) {
  const uint64_t packet_bytes = uint64_t{index} * layout.packet_bytes();
  const uint64_t overhead = framing.head_bytes + framing.tail_bytes;
  return index < layout.packets()
             ? packet_bytes + index / framing.packets_per_carrier * overhead + framing.head_bytes
             : packet_bytes + ((index - 1) / framing.packets_per_carrier + 1) * overhead;
}

class RepairPlanner {
 public:
  RepairPlanner(Input& file, const FileScan& scan, const FoundPackets& found)
      : file_(file),
        host_(*scan.host),
        structure_(scan.structure),
        found_(found),
        layout_(found.label.layout),
        framing_(host_.framing(found.label)),
        audio_(file, layout_.audio_bytes, found, &PacketHead::audio_anchor,
               structure_.audio ? std::optional(structure_.audio->offset) : std::nullopt) {}

  RepairPlan run(const std::function<bool()>& is_sound) {
    // With enough packets, stale data could "restore" its old audio over the whole of this file.
    if (!audio_.is_seen() && !has_same_format()) return {DataState::kStale};
    const uint64_t most_bytes = size_of_file(file_) + found_.packets.size() * layout_.shard_bytes;
    if (layout_.message_bytes() > most_bytes) {
      return {is_sound() ? DataState::kStale : DataState::kTooWeak};
    }

    Patchwork message = find_kept_chunks();
    message.append(audio_.section());
    decoded_ = decode_erasures(message, found_, file_);
    if (is_stale(is_sound)) return {DataState::kStale};
    if (decoded_.has_failed && !audio_.is_mostly_seen()) return {DataState::kTooWeak};

    RepairPlan result = {decoded_.has_failed ? DataState::kTooWeak : DataState::kEnough};
    const CoveredExtents places = {audio_.extent(), kept_ ? kept_->extent() : Extent(), carriers(),
                                   /*is_for_repair=*/true};
    if (!decoded_.has_failed) result.covered = {places.audio, places.kept, places.carriers};
    result.restored = list_restored();
    result.corrects_covered_data =
        !decoded_.corrected.empty() || (structure_.format && !has_same_format());
    result.percent = layout_.percent;
    if (!result.restored.empty() || structure_.has_damaged_metadata) rebuild(places, result);
    return result;
  }

 private:
  bool has_same_format() const {
    return structure_.format &&
           host_.count_differences(*structure_.format, found_.label.format) == 0;
  }

  Patchwork find_kept_chunks() {
    if (structure_.kept && structure_.kept->size() == layout_.kept_bytes) return *structure_.kept;
    return kept_.emplace(file_, layout_.kept_bytes, found_, &PacketHead::kept_anchor, std::nullopt)
        .section();
  }

  /// Programs that encode a file again, or cut it, copy its recovery data along. Where the audio
  /// then differs, it is the data that is wrong.
  bool is_stale(const std::function<bool()>& is_sound) const {
    const std::vector<Extent>& corrected = decoded_.corrected;
    // The shard in which the kept chunks end is given the benefit of the doubt.
    const bool audio_differs =
        decoded_.has_failed ||
        (!corrected.empty() && corrected.back().end() >= layout_.kept_bytes + layout_.shard_bytes);
    if (audio_differs && structure_.format &&
        host_.is_of_other_audio(*structure_.format, found_.label.format)) {
      return true;
    }
    if (!structure_.is_whole || !structure_.audio) return false;
    const bool was_edited =
        kept_ || (structure_.audio->size != layout_.audio_bytes && !has_same_format());
    return (audio_differs || was_edited) && is_sound();
  }

  uint64_t carrier_bytes() const { return offset_of_packet(layout_.packets(), layout_, framing_); }

  /// Where the carriers lie, judging by the first and the last of the intact packets.
  Extent carriers() const {
    const FoundPacket& first = found_.packets.front();
    const FoundPacket& last = found_.packets.back();
    const uint64_t before = offset_of_packet(first.head.index, layout_, framing_);
    const uint64_t after = carrier_bytes() - offset_of_packet(last.head.index, layout_, framing_);
    return Extent::between(first.offset - std::min(first.offset, before), last.offset + after);
  }

  std::vector<Error> list_restored() const {
    std::vector<Error> restored;
    const auto add = [&](const std::string& cause, std::optional<uint64_t> byte = {}) {
      restored.emplace_back(ErrorKind::kDamaged, cause, Position{.byte = byte});
    };
    for (const Extent extent : decoded_.corrected) {
      const std::string bytes = "up to " + std::to_string(extent.size) + " bytes";
      if (extent.offset < layout_.kept_bytes) {
        add(bytes + " are damaged in or after the kept chunks");
      } else {
        add(bytes + " of audio are damaged", audio_.in_file(extent.offset - layout_.kept_bytes));
      }
    }
    const size_t missing = layout_.packets() - found_.packets.size();
    if (missing > 0) {
      add("damage has taken " + std::to_string(missing) + " of the " +
          std::to_string(layout_.packets()) + " packets of recovery data");
    }
    const bool is_framed_right = structure_.is_whole &&
                                 structure_.carrier_bytes == carrier_bytes() && !kept_ &&
                                 audio_.is_in_one_run();
    if (structure_.format && !has_same_format()) {
      add("the description of the stream is damaged");
    } else if (!is_framed_right && decoded_.corrected.empty() && !decoded_.has_failed) {
      add("the structure of the file is damaged");
    }
    return restored;
  }

  void rebuild(const CoveredExtents& places, RepairPlan& result) const {
    CoveredData contents = {found_.label.format, decoded_.message.slice({0, layout_.kept_bytes}),
                            decoded_.message.from(layout_.kept_bytes)};
    if (decoded_.has_failed && kept_ && layout_.kept_bytes > 0) {
      contents.kept = {};
      result.losses.push_back(kept_chunks_loss());
    }
    Rebuild rebuilt = host_.rebuild(file_, places, contents, 1, layout_.packet_bytes());
    const Extent packet = {found_.packets.front().offset, layout_.packet_bytes()};
    Patchwork& out = result.file.emplace(std::move(rebuilt.before));
    out.append(Patchwork(rebuilt.frame(0, peek_at(file_, packet.offset, packet.size))));
    out.append(rebuilt.after);
    for (Error& loss : rebuilt.losses) result.losses.push_back(std::move(loss));
  }

  Input& file_;
  const Host& host_;
  const Structure& structure_;
  const FoundPackets& found_;
  const Layout& layout_;
  const CarrierFraming framing_;
  const SectionMap audio_;
  std::optional<SectionMap> kept_;  // Only if the file's structure does not give the kept chunks.
  DecodedMessage decoded_;
};

/// If no packet is intact, the size of the carriers still tells about how much data to make anew.
RepairPlan without_packets(const Structure& structure, uint64_t file_bytes) {
  if (structure.carrier_bytes == 0) return {};
  const uint64_t percent =
      100 * structure.carrier_bytes / (file_bytes - structure.carrier_bytes) + 1;
  return {.data = DataState::kTooWeak,
          .restored = {Error(ErrorKind::kDamaged, "damage has taken all the recovery data")},
          .percent = static_cast<int>(std::min<uint64_t>(percent, kMostPercent))};
}

/// For a file with no packets to go by: all of it but its carriers and the metadata that shows
/// damage.
void drop_damaged_metadata(Input& file, const FileScan& scan, RepairPlan& result) {
  const Structure& structure = scan.structure;
  if (!structure.has_damaged_metadata || !structure.is_whole || !structure.format ||
      !structure.kept || !structure.audio) {
    return;
  }
  const CoveredData contents = {*structure.format, *structure.kept,
                                Patchwork(file, *structure.audio)};
  Rebuild rebuilt =
      scan.host->rebuild(file, {.audio = *structure.audio, .is_for_repair = true}, contents, 0, 0);
  result.file.emplace(std::move(rebuilt.before)).append(rebuilt.after);
  result.losses = std::move(rebuilt.losses);
}

}  // namespace

RepairPlan plan_repair(Input& file, const FileScan& scan, const std::function<bool()>& is_sound) {
  RepairPlan result = {DataState::kStale};
  if (!scan.found) {
    result = without_packets(scan.structure, size_of_file(file));
  } else if (scan.found->label.container == scan.host->container()) {
    result = RepairPlanner(file, scan, *scan.found).run(is_sound);
  }
  if (!result.file) drop_damaged_metadata(file, scan, result);
  return result;
}

RepairPlan plan_repair_of_sound_file(Input& file) {
  const FileScan scan(file, FileScan::Search::kCarriers);
  return plan_repair(file, scan, [] { return true; });
}

}  // namespace mochi::recovery
