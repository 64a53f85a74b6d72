#include "containers/families/wav.h"

#include <algorithm>
#include <array>

#include "containers/families/channel_layout.h"
#include "containers/syntax/samples.h"
#include "metadata/channel_mask.h"

namespace mochi::containers {
namespace {

using namespace std::string_view_literals;

constexpr uint32_t kExtensibleTag = 0xFFFE;
/// In the order of SampleType.
constexpr std::array<uint32_t, 4> kFormatTags = {1, 3, 6, 7};
/// What follows the tag in the GUID of an extensible format.
constexpr auto kSubformatSuffix = "\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71"sv;
constexpr uint64_t kUnknownRiffSize = UINT32_MAX;

struct WavFields {
  uint32_t tag, channels, rate, block_align, bits;
  uint32_t valid_bits;
  std::optional<uint32_t> mask;
};

WavFields read_wav_fields(ByteView body, ByteOrder order, Guesses& guesses) {
  FieldReader reader(body, order, "the fmt chunk");
  WavFields fields{};
  fields.tag = reader.number(2);
  fields.channels = reader.number(2);
  fields.rate = reader.number(4);
  reader.bytes(4);  // Bytes a second: redundant, and often wrong.
  fields.block_align = reader.number(2);
  fields.valid_bits = fields.bits = reader.rest().size() >= 2 ? reader.number(2) : 0;
  if (fields.tag != kExtensibleTag) return fields;

  if (reader.rest().size() < 12) {
    guesses.emplace_back("the extensible format names no sample type, so integers were assumed");
    fields.tag = kFormatTags[0];
    return fields;
  }
  reader.bytes(2);
  fields.valid_bits = reader.number(2);
  fields.mask = reader.number(4);
  // The rest of the GUID only tells ambisonics from speaker feeds. In RIFX, writers disagree on
  // whether the tag is a number of two bytes or of four.
  fields.tag = reader.number(4);
  if (order == ByteOrder::kBig && fields.tag % 0x10000 == 0) fields.tag >>= 16;
  return fields;
}

std::string wav_codec_name(uint32_t tag) {
  switch (tag) {
    case 0x02:
    case 0x11: return "ADPCM";
    case 0x31: return "GSM";
    case 0x50:
    case 0x55: return "MPEG audio";
    case 0x92:
    case 0x2000: return "AC-3";
    default: return "format tag " + std::to_string(tag);
  }
}

SampleType wav_sample_type(uint32_t tag) {
  const auto found = std::find(kFormatTags.begin(), kFormatTags.end(), tag);
  if (found == kFormatTags.end()) refuse_compressed(wav_codec_name(tag));
  return static_cast<SampleType>(found - kFormatTags.begin());
}

/// The bit depth is trusted over the block alignment, except where recorders keep 24 bits in words.
uint32_t wav_sample_bytes(const WavFields& fields, SampleType type) {
  if (type == SampleType::kALaw || type == SampleType::kMuLaw) return 1;
  const uint32_t by_depth = (fields.bits + 7) / 8;
  if (by_depth == 0 && fields.channels > 0) return fields.block_align / fields.channels;
  return by_depth == 3 && fields.block_align == 4 * fields.channels ? 4 : by_depth;
}

}  // namespace

StoredFormat read_wav_format(ByteView body, const Family& family, Guesses& guesses) {
  const ByteOrder order = family.dialect.order;
  const WavFields fields = read_wav_fields(body, order, guesses);
  const SampleType type = wav_sample_type(fields.tag);
  const uint32_t sample_bytes = wav_sample_bytes(fields, type);
  StoredFormat stored = make_stored_format(type, fields.rate, fields.channels, sample_bytes, order);
  if (fields.block_align != sample_bytes * fields.channels) {
    guesses.push_back("the block alignment of " + std::to_string(fields.block_align) +
                      " contradicts the bit depth, which was trusted");
  }
  stored.format.channel_mask = unusual_mask(fields.mask, fields.channels);
  if (type == SampleType::kInteger) {
    stored.layout.is_unsigned = sample_bytes == 1;
    if (fields.valid_bits > 0) stored.valid_bits = std::min(stored.valid_bits, fields.valid_bits);
  }
  return stored;
}

std::optional<uint64_t> read_rf64_size(ByteView body) {
  if (body.size() < 16) return std::nullopt;
  return codes::load_unsigned(&body[8], 8, kRiff.order);
}

SampleLayout wav_layout(const AudioFormat& format) {
  SampleLayout layout = left_aligned_layout(format, ByteOrder::kLittle);
  layout.is_unsigned = format.type == SampleType::kInteger && layout.bytes == 1;
  return layout;
}

Bytes wav_format_chunk(const AudioFormat& format, bool is_legacy) {
  const bool is_integer = format.type == SampleType::kInteger;
  const bool is_plain = is_legacy || (format.channels <= 2 && !format.channel_mask &&
                                      (!is_integer || format.bits == 8 || format.bits == 16));
  const uint32_t tag = kFormatTags.at(static_cast<size_t>(format.type));
  Bytes body;
  const auto put = [&](uint64_t value, size_t size) { append(body, value, size, kRiff.order); };
  put(is_plain ? tag : kExtensibleTag, 2);
  put(format.channels, 2);
  put(format.rate, 4);
  put(std::min<uint64_t>(uint64_t{format.rate} * format.frame_bytes(), UINT32_MAX), 4);
  put(format.frame_bytes(), 2);
  put(8 * format.sample_bytes(), 2);
  if (is_plain && is_integer) return body;
  put(is_plain ? 0 : 22, 2);  // The size of what follows.
  if (is_plain) return body;
  put(format.bits, 2);
  put(format.channel_mask.value_or(default_channel_mask(format.channels)), 4);
  put(tag, 4);
  append(body, kSubformatSuffix);
  return body;
}

Envelope fresh_wav(const AudioFormat& format, std::optional<uint64_t> frames,
                   const WavStyle& style) {
  const uint64_t audio_bytes = frames.value_or(0) * format.frame_bytes();
  Envelope envelope = {Container::kWav, wav_layout(format), {}, Bytes(kRiff.padding(audio_bytes))};

  Bytes chunks;
  append_chunk(chunks, "fmt ", wav_format_chunk(format, style.is_legacy), kRiff);
  if (format.type != SampleType::kInteger) {
    append_chunk_header(chunks, "fact", 4, kRiff);
    append(chunks, std::min(frames.value_or(kUnknownRiffSize), kUnknownRiffSize), 4, kRiff.order);
  }
  append(chunks, style.tag_chunks);
  const uint64_t bare_size = 4 + chunks.size() + 8 + audio_bytes + envelope.tail.size();
  const uint64_t full_size = bare_size + 8 + kDs64Bytes;
  const uint64_t size = style.ds64 == Ds64::kIfNeeded ? bare_size : full_size;

  Bytes head;
  const bool is_rf64 = style.ds64 == Ds64::kAlways || size >= kUnknownRiffSize;
  const std::string_view long_magic = style.is_bw64 ? "BW64" : "RF64";
  const bool has_sizes = frames && !is_rf64;
  append_chunk_header(head, is_rf64 ? long_magic : "RIFF", has_sizes ? size : kUnknownRiffSize,
                      kRiff);
  append(head, "WAVE");
  if (is_rf64) {
    envelope.container = Container::kRf64;
    append_chunk_header(head, "ds64", kDs64Bytes, kRiff);
    for (const uint64_t field : {full_size, audio_bytes, frames.value_or(0)}) {
      append(head, frames ? field : uint64_t{INT64_MAX} / 2, 8, kRiff.order);
    }
    append(head, 0, 4, kRiff.order);  // No other chunk needs a long size.
  } else if (style.ds64 == Ds64::kReserved) {
    append_chunk(head, "JUNK", Bytes(kDs64Bytes), kRiff);
  }
  append(head, chunks);
  append_chunk_header(head, "data", has_sizes ? audio_bytes : kUnknownRiffSize, kRiff);
  envelope.head = std::move(head);
  return envelope;
}

}  // namespace mochi::containers
