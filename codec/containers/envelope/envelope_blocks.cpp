#include "containers/envelope/envelope_blocks.h"

#include "containers/envelope/foreign_blocks.h"
#include "containers/families/wav.h"
#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

constexpr std::string_view kOwnId = "moch";
constexpr uint8_t kOwnVersion = 1;
constexpr uint64_t kUnknownFrames = UINT64_MAX;

/// What ties an envelope to its audio, should another program cut or resample that.
Bytes fingerprint(const AudioFormat& format) {
  Bytes bytes;
  append(bytes, format.rate, 4, ByteOrder::kBig);
  append(bytes, format.channels, 2, ByteOrder::kBig);
  append(bytes, format.bits, 1, ByteOrder::kBig);
  return bytes;
}

std::vector<Block> to_own_blocks(const Description& description, const Envelope& envelope) {
  const SampleLayout& layout = envelope.layout;
  Bytes record = {kOwnVersion,  static_cast<uint8_t>(envelope.container), layout.bytes,
                  layout.shift, layout.order == ByteOrder::kBig,          layout.is_unsigned};
  append(record, fingerprint(description.format));
  append(record, description.frames.value_or(kUnknownFrames), 8, ByteOrder::kBig);
  for (const Bytes* part : {&envelope.head, &envelope.tail}) {
    append(record, part->size(), 4, ByteOrder::kBig);
    append(record, *part);
  }
  std::vector<Block> blocks;
  const size_t room = kMaxBlockBytes - kOwnId.size();
  for (size_t at = 0; at < record.size(); at += room) {
    blocks.push_back(application_block(kOwnId, slice(record, at, room)));
  }
  return blocks;
}

std::optional<Envelope> from_own_blocks(const Description& description) {
  Bytes record;
  for (const Block& block : description.metadata.blocks) {
    if (is_application_block(block, kOwnId)) append(record, slice(block.body, kOwnId.size()));
  }
  FieldReader fields(record, ByteOrder::kBig, "the record of kept chunks");
  if (fields.number(1) != kOwnVersion) return std::nullopt;
  Envelope envelope;
  envelope.container = static_cast<Container>(fields.number(1));
  envelope.layout.bytes = fields.number(1);
  envelope.layout.shift = fields.number(1);
  envelope.layout.order = fields.number(1) != 0 ? ByteOrder::kBig : ByteOrder::kLittle;
  envelope.layout.is_unsigned = fields.number(1) != 0;
  const Bytes expected = fingerprint(description.format);
  if (fields.text(expected.size()) != as_text(expected)) return std::nullopt;
  const uint64_t frames = fields.number(8);
  if (frames != kUnknownFrames && description.frames.value_or(frames) != frames) {
    return std::nullopt;
  }
  append(envelope.head, fields.bytes(fields.number(4)));
  append(envelope.tail, fields.bytes(fields.number(4)));
  const bool is_sound = fields.rest().empty() && envelope.container <= Container::kAifc &&
                        can_hold(envelope.layout, description.format);
  return is_sound ? std::optional(std::move(envelope)) : std::nullopt;
}

bool is_own_block(const Block& block) { return is_application_block(block, kOwnId); }

}  // namespace

bool has_plain_envelope(const Description& description) {
  if (!description.envelope) return true;
  // FLAC cannot tell a length of 0 from an unknown one, which gets another header.
  return description.frames.value_or(0) > 0 &&
         *description.envelope == fresh_wav(description.format, description.frames);
}

std::vector<Block> envelope_to_blocks(const Description& description) {
  if (!description.envelope) return {};
  std::vector<Block> blocks = to_foreign_blocks(description);
  return blocks.empty() ? to_own_blocks(description, *description.envelope) : blocks;
}

void envelope_from_blocks(Description& description, StreamContext& context) {
  std::vector<Block>& blocks = description.metadata.blocks;
  const bool has_own = std::any_of(blocks.begin(), blocks.end(), is_own_block);
  if (!has_own && std::none_of(blocks.begin(), blocks.end(), is_foreign_block)) return;

  std::optional<Envelope> envelope;
  try {
    envelope = has_own ? from_own_blocks(description) : from_foreign_blocks(blocks, description);
  } catch (const Error&) {
    envelope.reset();  // Unreadable chunks must not keep anyone from the audio.
  }
  if (!envelope) {
    context.note("the kept chunks do not fit the audio, so the original file cannot be restored");
    return;
  }
  description.envelope = std::move(envelope);
  std::erase_if(blocks, has_own ? is_own_block : is_foreign_block);
}

}  // namespace mochi::containers
