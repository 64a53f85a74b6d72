#include "recovery/protect.h"

#include <string>
#include <utility>
#include <vector>

#include "recovery/code/anchors.h"
#include "recovery/code/parity.h"
#include "recovery/repair_plan.h"

namespace mochi::recovery {
namespace {

/// Parity is made for one band of columns at a time. But packets are stored row by row, so that a
/// burst among them spreads over the columns too. So the first band leaves gaps, which the others
/// fill.
void write_packets(const PacketLabel& label, const CoveredData& contents, const Rebuild& rebuilt,
                   Sink& sink) {
  const Layout& layout = label.layout;
  Patchwork message = contents.kept;
  message.append(contents.audio);
  const size_t width = sink.can_rewrite() ? ParityBand::usual_columns(layout) : layout.columns;
  std::vector<uint64_t> offsets = {rebuilt.before.size()};
  for (size_t first = 0; first < layout.columns; first += width) {
    ParityBand band(message, layout, first, width);
    const auto packet = [&](size_t index) {
      const size_t row = index / layout.columns;
      const size_t column = index % layout.columns;
      const PacketHead head = {.index = index,
                               .kept_anchor = anchor_in(contents.kept, index, layout.packets()),
                               .audio_anchor = anchor_in(contents.audio, index, layout.packets()),
                               .locators = locators_of(band.checksums(column), row)};
      return write_packet(label, head, band.parity(row, column));
    };
    for (size_t index = 0; index < layout.packets(); ++index) {
      const bool is_ready = band.has(index % layout.columns);
      if (first == 0) {
        const Bytes bytes =
            rebuilt.frame(index, is_ready ? packet(index) : Bytes(layout.packet_bytes()));
        sink.write(bytes);
        offsets.push_back(offsets.back() + bytes.size());
      } else if (is_ready) {
        sink.rewrite(offsets[index], rebuilt.frame(index, packet(index)));
      }
    }
  }
}

void check_soundness(const Host& host, Input& file, StreamContext& context) {
  StreamContext strict = context;
  strict.on_damage = {};
  strict.joins_streams = false;
  file.seek(0);
  if (!context.checks_whole_stream) return host.check_frames(file, strict);
  if (const auto reader = host.open_reader(file, strict)) read_through(*reader);
}

void write_protected(const Host& host, Input& file, Sink& sink, int percent,
                     StreamContext& context) {
  const Structure structure = host.read_structure(file);
  if (!structure.is_whole || !structure.format || !structure.kept || !structure.audio) {
    throw Error(ErrorKind::kUnsupported,
                "only a .mochi file, or native FLAC with a regular header, can hold recovery data; "
                "encode it again");
  }
  const CoveredData contents = {*structure.format, *structure.kept,
                                Patchwork(file, *structure.audio)};
  PacketLabel label = {.container = host.container(), .layout = {}, .format = contents.format};
  Layout& layout = label.layout;
  if (percent > 0) {
    const uint64_t most = host.most_recovery_bytes();
    layout = Layout::plan(contents.kept.size(), contents.audio.size(), percent, most);
    if (layout.message_bytes() * percent / 100 > most) {
      context.note(
          NoteCode::kLostRecoveryData,
          "this format has room for only " + std::to_string(most >> 20) + " MiB of recovery data");
    }
  }
  const Rebuild rebuilt =
      host.rebuild(file, {*structure.audio}, contents, layout.packets(), layout.packet_bytes());
  rebuilt.before.write_to(sink);
  if (percent > 0) write_packets(label, contents, rebuilt, sink);
  rebuilt.after.write_to(sink);
}

}  // namespace

void protect(Input& file, Sink& sink, int percent, StreamContext& context) {
  if (percent < 0 || percent > kMostPercent) {
    throw Error(ErrorKind::kUsage, "recovery data can be from 0 to 100 percent of a file");
  }
  size_of_file(file);
  const Host& host = host_by_content(file);
  check_soundness(host, file, context);
  // The old data may know of damage that nothing else shows, and is the last chance to heal it.
  const RepairPlan old = plan_repair_of_sound_file(file);
  if (old.corrects_covered_data) throw Error(old.restored.front());
  write_protected(host, file, sink, percent, context);
}

void protect_unchecked(Input& file, Sink& sink, int percent, StreamContext& context) {
  write_protected(host_by_content(file), file, sink, percent, context);
}

std::optional<Summary> summarize(Input& file) {
  if (!file.size()) return std::nullopt;
  const FileScan scan(file);
  if (!scan.found) return std::nullopt;
  const PacketLabel& label = scan.found->label;
  const std::optional<StoredFormat>& own = scan.structure.format;
  return Summary{.layout = label.layout,
                 .intact_packets = scan.found->packets.size(),
                 .is_stale = own && scan.host->count_differences(*own, label.format) > 0};
}

}  // namespace mochi::recovery
