#include <algorithm>
#include <utility>

#include "dense/dense.h"
#include "dense/file/file_walk.h"
#include "dense/file/index.h"
#include "recovery/hosts/host.h"

namespace mochi::recovery {
namespace {

using dense::Record;
using dense::RecordHeader;
using dense::RecordKind;

/// A StoredFormat is the body of the start record, the length, and the hash of the audio.
constexpr size_t kStartBodyBytes = 25;

StoredFormat format_of_stream(ByteView start, const dense::StreamEnd& end) {
  Bytes bytes(start.begin(), start.end());
  append(bytes, end.info.frames.value_or(0), 8, ByteOrder::kBig);
  append(bytes, end.audio_hash, 8, ByteOrder::kBig);
  StoredFormat format{};
  std::ranges::copy(bytes, format.begin());
  return format;
}

dense::StreamEnd end_of_stream(const StoredFormat& format) {
  FieldReader fields(format, ByteOrder::kBig, "recovery data");
  dense::StreamEnd end = {dense::read_start(fields.bytes(kStartBodyBytes))};
  end.info.frames = fields.number(8);
  end.audio_hash = fields.number(8);
  return end;
}

uint64_t chunks_in(const StoredFormat& format) {
  constexpr uint64_t kLargestNumber = (uint64_t{1} << 36) - 1;
  const dense::StreamInfo info = end_of_stream(format).info;
  const uint64_t frames = info.frames.value_or(0);
  return std::min(frames == 0 ? 0 : (frames - 1) / info.chunk_frames + 1, kLargestNumber);
}

Bytes record_bytes(RecordKind kind, uint64_t number, ByteView body) {
  const Buffer<uint8_t> record = dense::frame_record(kind, number, body);
  return {record.begin(), record.end()};
}

bool holds_kept_chunks(RecordKind kind) {
  return kind == RecordKind::kEnvelopeHead || kind == RecordKind::kEnvelopeTail;
}

Extent extent_of(const Record& record) { return {record.position, record.header.record_size()}; }

/// The index of the chunks in `audio`. It is empty if they cannot all be followed, or are too few.
Patchwork index_record(const Patchwork& audio, uint64_t chunks) {
  PatchworkFile file(audio);
  std::vector<uint64_t> positions;
  while (const std::optional<RecordHeader> header = dense::peek_record_header(file.input())) {
    if (header->kind == RecordKind::kChunk && positions.size() < dense::kMaxIndexedChunks) {
      positions.push_back(file.input().position());
    }
    file.input().skip(header->record_size());
  }
  if (!file.input().at_end() || chunks < 2) return {};
  return Patchwork(record_bytes(RecordKind::kIndex, chunks, dense::write_index(positions)));
}

/// Appends the intact records from `offset` on that are neither covered nor made anew, such as
/// tags. It stops at `limit`, or at the first record that is not optional, which it returns.
std::optional<Record> take_side_records(Input& file, uint64_t offset, uint64_t limit,
                                        Patchwork& to) {
  file.seek(offset);
  dense::RecordSearch search;
  while (std::optional<Record> record = search.next(file, limit)) {
    const RecordKind kind = record->header.kind;
    if (kind == RecordKind::kStart && offset == 0) continue;
    if (kind < RecordKind::kFirstOptional) return record;
    if (!holds_kept_chunks(kind) && kind != RecordKind::kRecovery && kind != RecordKind::kIndex) {
      to.append(Patchwork(file, extent_of(*record)));
    }
  }
  return std::nullopt;
}

/// The size of the kept records that belong before the audio. Nothing if any record is damaged.
std::optional<uint64_t> leading_kept_bytes(const Patchwork& kept) {
  PatchworkFile file(kept);
  uint64_t leading = 0;
  while (!file.input().at_end()) {
    const std::optional<Record> record = dense::read_record(file.input());
    if (!record) return std::nullopt;
    if (record->header.number == 0) leading = file.input().position();
  }
  return leading;
}

/// Rescue tools fill a lost last sector with zeros, past where the file ended.
bool is_rest_of_wiped_sector(Input& file, Extent rest) {
  constexpr uint64_t kSectorBytes = 4096;
  return rest.size < kSectorBytes && std::ranges::all_of(peek_at(file, rest.offset, rest.size),
                                                         [](uint8_t byte) { return byte == 0; });
}

class DenseHost final : public Host {
 public:
  Container container() const override { return Container::kMochi; }
  /// The end record has 32 bits for all that lies between the last chunk and itself.
  uint64_t most_recovery_bytes() const override { return uint64_t{2} << 30; }

  CarrierFraming framing(const PacketLabel& label) const override {
    const Bytes packet(label.layout.packet_bytes());
    const size_t size = record_bytes(RecordKind::kRecovery, chunks_in(label.format), packet).size();
    return {.packets_per_carrier = 1,
            .head_bytes = size - packet.size() - dense::kRecordChecksumBytes,
            .tail_bytes = dense::kRecordChecksumBytes};
  }

  std::unique_ptr<AudioReader> open_reader(Input& file, StreamContext& context) const override {
    return dense::open_reader(file, context);
  }

  void check_frames(Input& file, StreamContext& /*context*/) const override {
    dense::skip_signature(file);
    const dense::StreamInfo info = dense::read_start_record(file);
    dense::walk_records(file, info, [](const Record& record) {
      if (record.header.kind != RecordKind::kChunk) dense::require_optional(record.header.kind);
    });
  }

  /// It reads only the headers of the chunks of audio.
  Structure read_structure(Input& file) const override {
    if (!dense::is_dense(peek_at(file, 0, dense::kSignature.size()))) return {};
    file.skip(dense::kSignature.size());
    const std::optional<Record> start = dense::read_record(file);
    if (!start || start->body.size() != kStartBodyBytes) return {};
    Structure structure;
    Patchwork kept;
    while (const std::optional<RecordHeader> header = dense::peek_record_header(file)) {
      const RecordKind kind = header->kind;
      const Extent extent = {file.position(), header->record_size()};
      const bool ends_front = kind < RecordKind::kFirstOptional || kind == RecordKind::kRecovery;
      if (ends_front && !structure.audio) structure.audio = {extent.offset, 0};
      if (kind == RecordKind::kChunk) {
        structure.audio = Extent::between(structure.audio->offset, extent.end());
        file.skip(extent.size);
        continue;
      }
      const std::optional<Record> record = dense::read_record(file);
      if (!record) break;
      if (holds_kept_chunks(kind)) kept.append(Patchwork(file, extent));
      if (kind == RecordKind::kRecovery) {
        structure.searched.push_back(extent);
        structure.carrier_bytes += extent.size;
      }
      if (kind == RecordKind::kEnd) {
        structure.format = format_of_stream(start->body, dense::read_end(record->body));
        structure.kept = std::move(kept);
        structure.is_whole = true;
        break;
      }
    }
    return structure;
  }

  size_t count_differences(const StoredFormat& own, const StoredFormat& stored) const override {
    size_t count = 0;
    for (size_t i = 0; i < own.size(); ++i) count += own[i] != stored[i] ? 1 : 0;
    return count;
  }

  /// Records have checksums, so a format that could be read is not a damaged one.
  bool is_of_other_audio(const StoredFormat& own, const StoredFormat& stored) const override {
    return own != stored;
  }

  Rebuild rebuild(Input& file, const CoveredExtents& places, const CoveredData& contents,
                  size_t packets, size_t packet_bytes) const override {
    const uint64_t chunks = chunks_in(contents.format);
    Rebuild rebuilt;
    rebuilt.frame = [chunks](size_t /*index*/, ByteView packet) {
      return record_bytes(RecordKind::kRecovery, chunks, packet);
    };
    const std::optional<uint64_t> leading = leading_kept_bytes(contents.kept);
    if (!leading) rebuilt.losses.push_back(kept_chunks_loss());
    const Patchwork kept = leading ? contents.kept : Patchwork();

    Patchwork& out = rebuilt.before;
    out = Patchwork(Bytes(dense::kSignature.begin(), dense::kSignature.end()));
    const ByteView start = ByteView(contents.format).first(kStartBodyBytes);
    out.append(Patchwork(record_bytes(RecordKind::kStart, 0, start)));
    take_side_records(file, 0, places.audio.offset, out);
    out.append(kept.slice({0, leading.value_or(0)}));
    if (out.size() != places.audio.offset) rebuilt.losses.push_back(uncovered_loss(0));
    out.append(contents.audio);

    const uint64_t end_of_chunks = out.size();
    const std::optional<Record> last = take_side_records(file, places.audio.end(), UINT64_MAX, out);
    out.append(kept.from(leading.value_or(0)));
    const uint64_t side_bytes = out.size() - end_of_chunks;
    if (places.audio.end() + side_bytes < places.carriers.offset) {
      rebuilt.losses.push_back(uncovered_loss(places.audio.end()));
    }

    rebuilt.after = index_record(contents.audio, chunks);
    dense::StreamEnd end = end_of_stream(contents.format);
    end.trailing_bytes =
        side_bytes + packets * rebuilt.frame(0, Bytes(packet_bytes)).size() + rebuilt.after.size();
    rebuilt.after.append(Patchwork(record_bytes(RecordKind::kEnd, chunks, dense::write_end(end))));
    // Whatever follows the end, such as another file, stays for a reader to judge.
    const bool has_end = last && last->header.kind == RecordKind::kEnd;
    const Extent rest = Extent::between(
        has_end ? extent_of(*last).end() : places.carriers.end() + rebuilt.after.size(),
        size_of_file(file));
    if (has_end || !is_rest_of_wiped_sector(file, rest)) {
      rebuilt.after.append(Patchwork(file, rest));
    }
    return rebuilt;
  }
};

}  // namespace

const Host& dense_host() {
  static const DenseHost host;
  return host;
}

}  // namespace mochi::recovery
