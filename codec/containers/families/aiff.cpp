#include "containers/families/aiff.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/float_environment.h"
#include "containers/families/channel_layout.h"
#include "containers/syntax/samples.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

struct AifcType {
  std::string_view id;
  SampleType type;
  uint8_t bytes;  ///< 0 where the bit depth decides.
  ByteOrder order = ByteOrder::kBig;
  bool is_unsigned = false;
};

constexpr std::array<AifcType, 12> kAifcTypes = {{
    {"NONE", SampleType::kInteger, 0},
    {"sowt", SampleType::kInteger, 0, ByteOrder::kLittle},
    {"twos", SampleType::kInteger, 0},
    {"raw ", SampleType::kInteger, 0, ByteOrder::kBig, true},
    {"in24", SampleType::kInteger, 3},
    {"in32", SampleType::kInteger, 4},
    {"42ni", SampleType::kInteger, 3, ByteOrder::kLittle},
    {"23ni", SampleType::kInteger, 4, ByteOrder::kLittle},
    {"fl32", SampleType::kFloat, 4},
    {"fl64", SampleType::kFloat, 8},
    {"alaw", SampleType::kALaw, 1},
    {"ulaw", SampleType::kMuLaw, 1},
}};
constexpr const AifcType& kBigEndianType = kAifcTypes[0];
constexpr const AifcType& kLittleEndianType = kAifcTypes[1];

/// Of the 80-bit float that holds the rate, whose mantissa has one bit before the point.
constexpr int kExtendedBias = 16383;

const AifcType& aifc_type_named(std::string_view id) {
  // libsndfile spells "42ni" with a digit.
  const std::string name = id == "42n1" ? "42NI" : upper_case(id);
  for (const AifcType& type : kAifcTypes) {
    if (upper_case(type.id) == name) return type;
  }
  refuse_compressed("AIFF-C type '" + printable(id) + "'");
}

const AifcType& aifc_type_for(const AudioFormat& format) {
  return *std::find_if(kAifcTypes.begin(), kAifcTypes.end(), [&](const AifcType& type) {
    return type.type == format.type && (type.bytes == 0 || type.bytes == format.sample_bytes());
  });
}

uint64_t read_aiff_rate(FieldReader& fields, Guesses& guesses) {
  const DefaultFloatEnvironment environment;
  const auto sign_and_exponent = static_cast<int>(fields.number(2));
  const auto mantissa = static_cast<double>(fields.number(8));
  if (sign_and_exponent >= 0x7FFF || mantissa == 0) return 0;  // Negative, infinite or no number.
  // Far beyond any rate that is taken, and still within the range of a double.
  const int exponent = std::clamp(sign_and_exponent - kExtendedBias - 63, -900, 900);
  return whole_rate(std::ldexp(mantissa, exponent), guesses);
}

void append_aiff_rate(Bytes& to, uint64_t rate) {
  const int zeros = std::countl_zero(rate);
  append(to, kExtendedBias + 63 - zeros, 2, kIff.order);
  append(to, rate << zeros, 8, kIff.order);
}

Envelope fresh_form(Container container, const AifcType& type, const AudioFormat& format,
                    std::optional<uint64_t> known_frames, ByteView tag_chunks) {
  // The placeholder stays below 2 GiB, as the format's sizes are signed on paper.
  const uint64_t frames = known_frames.value_or(0x7F00'0000 / format.frame_bytes());
  const uint64_t audio_bytes = frames * format.frame_bytes();
  Bytes common;
  common.reserve(24);
  append(common, format.channels, 2, kIff.order);
  append(common, frames, 4, kIff.order);
  append(common, format.bits, 2, kIff.order);
  append_aiff_rate(common, format.rate);

  Bytes form;
  append(form, container == Container::kAifc ? "AIFC" : "AIFF");
  if (container == Container::kAifc) {
    append_chunk(form, "FVER", as_bytes("\xA2\x80\x51\x40"), kIff);  // The only version there is.
    append(common, type.id);
    append(common, 0, 2, kIff.order);  // An empty name for the type, padded.
  }
  append_chunk(form, "COMM", common, kIff);
  append_channel_layout(form, format, kIff);
  append(form, tag_chunks);
  append_chunk_header(form, "SSND", kSoundFieldBytes + audio_bytes, kIff);
  append(form, 0, kSoundFieldBytes, kIff.order);

  Envelope envelope = {container,
                       left_aligned_layout(format, type.order),
                       {},
                       Bytes(known_frames ? kIff.padding(audio_bytes) : 0)};
  const uint64_t size = form.size() + audio_bytes + envelope.tail.size();
  if (size > UINT32_MAX) {
    throw Error(ErrorKind::kUnsupported, "AIFF cannot hold more than 4 GiB; write WAV or CAF");
  }
  Bytes head;
  append_chunk_header(head, "FORM", size, kIff);
  append(head, form);
  envelope.head = std::move(head);
  return envelope;
}

}  // namespace

StoredFormat read_aiff_format(ByteView body, const Family& family, Guesses& guesses) {
  FieldReader fields(body, kIff.order, "the COMM chunk");
  const auto channels = static_cast<uint32_t>(fields.number(2));
  const uint64_t frames = fields.number(4);
  const auto bits = static_cast<uint32_t>(fields.number(2));
  const uint64_t rate = read_aiff_rate(fields, guesses);
  const bool is_typed = family.container == Container::kAifc && fields.rest().size() >= 4;
  const AifcType& type = is_typed ? aifc_type_named(fields.text(4)) : kBigEndianType;

  // QuickTime gives a depth of 16 for every type that has a size of its own.
  const uint32_t sample_bytes = type.bytes > 0 ? type.bytes : (bits + 7) / 8;
  StoredFormat stored = make_stored_format(type.type, rate, channels, sample_bytes, type.order);
  stored.layout.is_unsigned = type.is_unsigned;
  if (type.bytes == 0) stored.valid_bits = bits;
  stored.frames = frames;
  return stored;
}

Envelope fresh_aiff(const AudioFormat& format, std::optional<uint64_t> frames,
                    const AiffStyle& style) {
  const bool is_integer = format.type == SampleType::kInteger;
  const bool is_little = is_integer && style.order == ByteOrder::kLittle;
  return fresh_form(style.is_aifc || is_little || !is_integer ? Container::kAifc : Container::kAiff,
                    is_little ? kLittleEndianType : aifc_type_for(format), format, frames,
                    style.tag_chunks);
}

}  // namespace mochi::containers
