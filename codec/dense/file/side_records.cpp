#include "dense/file/side_records.h"

#include <array>
#include <string>
#include <utility>

#include "containers/syntax/samples.h"
#include "dense/rows/fields.h"

namespace mochi::dense {
namespace {

constexpr uint64_t kBigEndianSamples = 1;
constexpr uint64_t kUnsignedSamples = 2;
/// FLAC's blocks have seven bits for their type, of which the highest value is forbidden.
constexpr uint64_t kLargestBlockType = 126;

void put_sized(ByteView item, const PieceSink& out) {
  std::array<uint8_t, 4> size{};
  codes::store(size.data(), item.size(), size.size(), ByteOrder::kBig);
  out(size);
  out(item);
}

void write_tag_list(const std::vector<std::string>& tags, const PieceSink& out) {
  for (const std::string& tag : tags) put_sized(as_bytes(tag), out);
}

std::vector<std::string> read_tag_list(ByteView body) {
  std::vector<std::string> tags;
  for (FieldReader fields(body, ByteOrder::kBig, "the record of tags"); !fields.rest().empty();) {
    tags.emplace_back(fields.text(fields.number(4)));
  }
  return tags;
}

void write_block_list(const std::vector<Block>& blocks, const PieceSink& out) {
  for (const Block& block : blocks) {
    out(std::array{static_cast<uint8_t>(block.type)});
    put_sized(block.body, out);
  }
}

std::vector<Block> read_block_list(ByteView body) {
  std::vector<Block> blocks;
  for (FieldReader fields(body, ByteOrder::kBig, "the record of blocks"); !fields.rest().empty();) {
    const uint64_t type = fields.number(1);
    if (type > kLargestBlockType) reject("a metadata block has an invalid type");
    const ByteView contents = fields.bytes(fields.number(4));
    blocks.push_back({static_cast<BlockType>(type), Bytes(contents.begin(), contents.end())});
  }
  return blocks;
}

void write_envelope_head(const std::optional<Envelope>& envelope, const PieceSink& out) {
  if (!envelope) return;
  const SampleLayout& layout = envelope->layout;
  const uint64_t flags = (layout.order == ByteOrder::kBig ? kBigEndianSamples : 0) |
                         (layout.is_unsigned ? kUnsignedSamples : 0);
  out(std::array{static_cast<uint8_t>(envelope->container), layout.bytes, layout.shift,
                 static_cast<uint8_t>(flags)});
  out(envelope->head);
}

bool have_same_head(const std::optional<Envelope>& a, const std::optional<Envelope>& b) {
  if (!a || !b) return !a && !b;
  return a->container == b->container && a->layout == b->layout && a->head == b->head;
}

std::optional<Envelope> read_envelope_head(ByteView body, const AudioFormat& format) {
  if (body.empty()) return std::nullopt;
  FieldReader fields(body, ByteOrder::kBig, "the envelope");
  Envelope envelope;
  envelope.container = static_cast<Container>(fields.number(1));
  if (!has_envelope(envelope.container)) reject_as_too_new("this kind of original file");
  SampleLayout& layout = envelope.layout;
  layout.bytes = static_cast<uint8_t>(fields.number(1));
  layout.shift = static_cast<uint8_t>(fields.number(1));
  const uint64_t flags = fields.number(1);
  layout.order = (flags & kBigEndianSamples) != 0 ? ByteOrder::kBig : ByteOrder::kLittle;
  layout.is_unsigned = (flags & kUnsignedSamples) != 0;
  if (!containers::can_hold(layout, format) || flags > (kBigEndianSamples | kUnsignedSamples)) {
    reject("the envelope does not fit the audio");
  }
  envelope.head = Bytes(fields.rest().begin(), fields.rest().end());
  return envelope;
}

}  // namespace

void SideRecordWriter::update(const Metadata& metadata) {
  write_if_changed(
      RecordKind::kTags, [&](const PieceSink& out) { write_tag_list(metadata.tags, out); },
      tags_hash_);
  write_if_changed(
      RecordKind::kBlocks, [&](const PieceSink& out) { write_block_list(metadata.blocks, out); },
      blocks_hash_);
}

void SideRecordWriter::update(const std::optional<Envelope>& envelope) {
  const bool same_head = have_same_head(envelope_, envelope);
  if (!same_head) {
    out_.write(RecordKind::kEnvelopeHead,
               [&](const PieceSink& out) { write_envelope_head(envelope, out); });
  }
  // A new head starts with an empty tail.
  if (envelope && envelope->tail != (same_head && envelope_ ? envelope_->tail : SharedBytes())) {
    out_.write(RecordKind::kEnvelopeTail, ByteView(envelope->tail));
  }
  envelope_ = envelope;
}

void SideRecordWriter::write_if_changed(RecordKind kind, const BodyPieces& body,
                                        uint64_t& written_hash) {
  Xxh3 hash;
  body([&](ByteView piece) { hash.add(piece); });
  if (std::exchange(written_hash, hash.value()) != hash.value()) out_.write(kind, body);
}

void apply_side_record(const Record& record, Description& description) {
  const ByteView body = record.body;
  switch (const RecordKind kind = record.header.kind) {
    case RecordKind::kTags: description.metadata.tags = read_tag_list(body); break;
    case RecordKind::kBlocks: description.metadata.blocks = read_block_list(body); break;
    case RecordKind::kEnvelopeHead:
      description.envelope = read_envelope_head(body, description.format);
      break;
    case RecordKind::kEnvelopeTail:
      if (description.envelope) description.envelope->tail = Bytes(body.begin(), body.end());
      break;
    case RecordKind::kRecovery: description.has_recovery_data = true; break;
    case RecordKind::kIndex: break;
    default: require_optional(kind); description.has_leftovers = true;
  }
}

}  // namespace mochi::dense
