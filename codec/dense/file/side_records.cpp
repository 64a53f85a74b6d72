#include "dense/file/side_records.h"

#include <string>

#include "containers/syntax/samples.h"
#include "dense/rows/fields.h"

namespace mochi::dense {
namespace {

constexpr uint64_t kBigEndianSamples = 1;
constexpr uint64_t kUnsignedSamples = 2;
/// FLAC's blocks have seven bits for their type, of which the highest value is forbidden.
constexpr uint64_t kLargestBlockType = 126;

void append_sized(Bytes& body, ByteView item) {
  append(body, item.size(), 4, ByteOrder::kBig);
  append(body, item);
}

Bytes write_tag_list(const std::vector<std::string>& tags) {
  Bytes body;
  for (const std::string& tag : tags) append_sized(body, as_bytes(tag));
  return body;
}

std::vector<std::string> read_tag_list(ByteView body) {
  std::vector<std::string> tags;
  for (FieldReader fields(body, ByteOrder::kBig, "the record of tags"); !fields.rest().empty();) {
    tags.emplace_back(fields.text(fields.number(4)));
  }
  return tags;
}

Bytes write_block_list(const std::vector<Block>& blocks) {
  Bytes body;
  for (const Block& block : blocks) {
    body.push_back(static_cast<uint8_t>(block.type));
    append_sized(body, block.body);
  }
  return body;
}

std::vector<Block> read_block_list(ByteView body) {
  std::vector<Block> blocks;
  for (FieldReader fields(body, ByteOrder::kBig, "the record of blocks"); !fields.rest().empty();) {
    const uint64_t type = fields.number(1);
    if (type > kLargestBlockType) reject("a metadata block has an invalid type");
    Block& block = blocks.emplace_back(Block{static_cast<BlockType>(type), {}});
    append(block.body, fields.bytes(fields.number(4)));
  }
  return blocks;
}

Bytes write_envelope_head(const std::optional<Envelope>& envelope) {
  if (!envelope) return {};
  const SampleLayout& layout = envelope->layout;
  const uint64_t flags = (layout.order == ByteOrder::kBig ? kBigEndianSamples : 0) |
                         (layout.is_unsigned ? kUnsignedSamples : 0);
  Bytes body = {static_cast<uint8_t>(envelope->container), layout.bytes, layout.shift,
                static_cast<uint8_t>(flags)};
  append(body, envelope->head);
  return body;
}

std::optional<Envelope> read_envelope_head(ByteView body, const AudioFormat& format) {
  if (body.empty()) return std::nullopt;
  FieldReader fields(body, ByteOrder::kBig, "the envelope");
  Envelope envelope;
  envelope.container = static_cast<Container>(fields.number(1));
  if (envelope.container > Container::kAifc) reject_as_too_new("this kind of original file");
  SampleLayout& layout = envelope.layout;
  layout.bytes = static_cast<uint8_t>(fields.number(1));
  layout.shift = static_cast<uint8_t>(fields.number(1));
  const uint64_t flags = fields.number(1);
  layout.order = (flags & kBigEndianSamples) != 0 ? ByteOrder::kBig : ByteOrder::kLittle;
  layout.is_unsigned = (flags & kUnsignedSamples) != 0;
  if (!containers::can_hold(layout, format) || flags > (kBigEndianSamples | kUnsignedSamples)) {
    reject("the envelope does not fit the audio");
  }
  append(envelope.head, fields.rest());
  return envelope;
}

}  // namespace

void write_metadata_change(FileWriter& out, const Metadata& before, const Metadata& after) {
  if (after.tags != before.tags) out.write(RecordKind::kTags, write_tag_list(after.tags));
  if (after.blocks != before.blocks) out.write(RecordKind::kBlocks, write_block_list(after.blocks));
}

void write_envelope_change(FileWriter& out, const std::optional<Envelope>& before,
                           const std::optional<Envelope>& after) {
  const Bytes head = write_envelope_head(after);
  const bool same_head = head == write_envelope_head(before);
  if (!same_head) out.write(RecordKind::kEnvelopeHead, head);
  if (after && (same_head && before ? after->tail != before->tail : !after->tail.empty())) {
    out.write(RecordKind::kEnvelopeTail, after->tail);
  }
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
      if (description.envelope) description.envelope->tail.assign(body.begin(), body.end());
      break;
    case RecordKind::kIndex: break;
    default: require_optional(kind); description.has_leftovers = true;
  }
}

}  // namespace mochi::dense
