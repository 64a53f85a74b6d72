#include "containers/envelope/envelope_blocks.h"

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "containers/envelope/checksum_block.h"
#include "containers/envelope/foreign_blocks.h"
#include "containers/families/wav.h"
#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

constexpr std::string_view kOwnId = "moch";
constexpr uint8_t kOwnVersion = 1;
constexpr size_t kOwnFieldBytes = 21;  // Those before the size of the head.
constexpr uint64_t kUnknownFrames = UINT64_MAX;

/// Stored with an envelope, to show whether another program has since changed the audio's format.
Bytes fingerprint(const AudioFormat& format) {
  Bytes bytes;
  append(bytes, format.rate, 4, ByteOrder::kBig);
  append(bytes, format.channels, 2, ByteOrder::kBig);
  append(bytes, format.bits, 1, ByteOrder::kBig);
  return bytes;
}

bool is_own_block(const Block& block) { return is_application_block(block, kOwnId); }

/// Cuts the record that `pieces` make up into blocks, without ever holding it whole.
std::vector<Block> cut_into_blocks(std::initializer_list<ByteView> pieces) {
  size_t left = 0;
  for (const ByteView piece : pieces) left += piece.size();
  std::vector<Block> blocks;
  Bytes body;
  for (ByteView piece : pieces) {
    while (!piece.empty()) {
      if (body.empty()) {
        body.reserve(std::min(kOwnId.size() + left, kMaxBlockBytes));
        append(body, kOwnId);
      }
      const ByteView part = slice(piece, 0, kMaxBlockBytes - body.size());
      append(body, part);
      piece = piece.subspan(part.size());
      left -= part.size();
      if (left == 0 || body.size() == kMaxBlockBytes) {
        blocks.push_back({BlockType::kApplication, std::exchange(body, {})});
      }
    }
  }
  return blocks;
}

/// Takes bytes off the front of the record in our blocks.
class RecordReader {
 public:
  explicit RecordReader(std::span<const Block> blocks) {
    for (const Block& block : blocks) {
      if (!is_own_block(block)) continue;
      pieces_.push_back(slice(block.body, kOwnId.size()));
      left_ += pieces_.back().size();
    }
  }

  /// Nothing if there are fewer.
  std::optional<Bytes> take(uint64_t size) {
    if (size > left_) return std::nullopt;
    left_ -= size;
    Bytes bytes;
    bytes.reserve(size);
    for (ByteView& piece : pieces_) {
      const ByteView part = slice(piece, 0, size - bytes.size());
      append(bytes, part);
      piece = piece.subspan(part.size());
    }
    return bytes;
  }

  std::optional<Bytes> take_sized() {
    const std::optional<Bytes> size = take(4);
    return size ? take(codes::load_unsigned(size->data(), 4, ByteOrder::kBig)) : std::nullopt;
  }

  bool at_end() const { return left_ == 0; }

 private:
  std::vector<ByteView> pieces_;
  uint64_t left_ = 0;
};

std::vector<Block> to_own_blocks(const Description& description, const Envelope& envelope) {
  const SampleLayout& layout = envelope.layout;
  Bytes fields = {kOwnVersion,  static_cast<uint8_t>(envelope.container), layout.bytes,
                  layout.shift, layout.order == ByteOrder::kBig,          layout.is_unsigned};
  append(fields, fingerprint(description.format));
  append(fields, description.frames.value_or(kUnknownFrames), 8, ByteOrder::kBig);
  append(fields, envelope.head.size(), 4, ByteOrder::kBig);
  Bytes tail_size;
  append(tail_size, envelope.tail.size(), 4, ByteOrder::kBig);
  return cut_into_blocks({fields, envelope.head, tail_size, envelope.tail});
}

std::optional<Envelope> from_own_blocks(std::span<const Block> blocks,
                                        const Description& description) {
  RecordReader record(blocks);
  const std::optional<Bytes> fixed = record.take(kOwnFieldBytes);
  if (!fixed) return std::nullopt;
  FieldReader fields(*fixed, ByteOrder::kBig, "the record of kept chunks");
  if (fields.number(1) != kOwnVersion) return std::nullopt;
  const auto container = static_cast<Container>(fields.number(1));
  SampleLayout layout;
  layout.bytes = fields.number(1);
  layout.shift = fields.number(1);
  layout.order = fields.number(1) != 0 ? ByteOrder::kBig : ByteOrder::kLittle;
  layout.is_unsigned = fields.number(1) != 0;
  const Bytes expected = fingerprint(description.format);
  if (fields.text(expected.size()) != as_text(expected)) return std::nullopt;
  const uint64_t frames = fields.number(8);
  if (frames != kUnknownFrames && description.frames.value_or(frames) != frames) {
    return std::nullopt;
  }
  std::optional<Bytes> head = record.take_sized();
  std::optional<Bytes> tail = record.take_sized();
  if (!head || !tail || !record.at_end() || !has_envelope(container) ||
      !can_hold(layout, description.format)) {
    return std::nullopt;
  }
  return Envelope{container, layout, std::move(*head), std::move(*tail)};
}

std::optional<Envelope> fitting_envelope(std::span<const Block> blocks,
                                         const Description& description) {
  if (std::ranges::any_of(blocks, is_own_block)) return from_own_blocks(blocks, description);
  try {
    return from_foreign_blocks(blocks, description);
  } catch (const Error&) {
    // Another program's unreadable chunks must not keep anyone from the audio.
    return std::nullopt;
  }
}

}  // namespace

bool has_plain_envelope(const Description& description) {
  if (!description.envelope) return true;
  // FLAC cannot tell a length of 0 from an unknown one, which gets another header.
  return description.frames.value_or(0) > 0 &&
         *description.envelope == fresh_wav(description.format, description.frames);
}

bool holds_kept_chunks(const Block& block) {
  return is_own_block(block) || is_foreign_block(block) || is_application_block(block, kChecksumId);
}

std::vector<Block> envelope_to_blocks(const Description& description) {
  if (!description.envelope) return {};
  std::vector<Block> blocks = to_foreign_blocks(description);
  if (blocks.empty()) blocks = to_own_blocks(description, *description.envelope);
  blocks.push_back(checksum_block_for(blocks));
  return blocks;
}

void envelope_from_blocks(std::span<const Block> stored, Description& description,
                          StreamContext& context) {
  // If the file has blocks in mochi's layout, any in flac's layout belong to another program.
  const bool has_own = std::ranges::any_of(stored, is_own_block);
  const auto is_kept = has_own ? is_own_block : is_foreign_block;
  const ChunkAudit audit = audit_kept_chunks(stored, is_kept);
  bool leaves_chunks = false;
  if (audit.is_damaged) {
    const Error error(ErrorKind::kDamaged,
                      "the kept chunks do not match their checksums, so the original file cannot "
                      "be restored; a repair saves the audio and the tags");
    if (!context.on_damage) throw Error(error);
    context.on_damage({error});
    description.has_leftovers = true;
  } else if (std::ranges::any_of(stored, is_kept)) {
    if (!audit.has_lost_blocks) description.envelope = fitting_envelope(stored, description);
    leaves_chunks = !description.envelope;
  }
  if (leaves_chunks) {
    context.note(NoteCode::kLostOriginal,
                 std::string(audit.has_lost_blocks ? "some of the kept chunks were removed"
                                                   : "the kept chunks do not fit the audio") +
                     ", so the original file cannot be restored");
  }
  description.metadata.blocks.clear();
  for (size_t i = 0; i < stored.size(); ++i) {
    if (leaves_chunks || !audit.is_involved[i]) {
      description.metadata.blocks.push_back(stored[i]);
    }
  }
}

}  // namespace mochi::containers
