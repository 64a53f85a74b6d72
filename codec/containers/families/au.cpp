#include "containers/families/au.h"

#include <algorithm>
#include <array>
#include <utility>

#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

struct AuEncoding {
  uint32_t number;
  SampleType type;
  uint8_t bytes;
};

constexpr std::array<AuEncoding, 8> kAuEncodings = {{
    {1, SampleType::kMuLaw, 1},
    {2, SampleType::kInteger, 1},
    {3, SampleType::kInteger, 2},
    {4, SampleType::kInteger, 3},
    {5, SampleType::kInteger, 4},
    {6, SampleType::kFloat, 4},
    {7, SampleType::kFloat, 8},
    {27, SampleType::kALaw, 1},
}};

std::string au_codec_name(uint64_t number) {
  switch (number) {
    case 23: return "G.721 ADPCM";
    case 24: return "G.722 ADPCM";
    case 25:
    case 26: return "G.723 ADPCM";
    default: return "AU encoding " + std::to_string(number);
  }
}

}  // namespace

StoredFormat read_au_format(ByteView header, const Family& family, Guesses& guesses) {
  FieldReader fields(header, family.dialect.order, "the AU header");
  fields.bytes(12);  // The magic, and the place and size of the audio.
  const uint64_t number = fields.number(4);
  uint64_t rate = fields.number(4);
  const auto channels = static_cast<uint32_t>(fields.number(4));
  const auto encoding = std::ranges::find(kAuEncodings, number, &AuEncoding::number);
  if (encoding == kAuEncodings.end()) refuse_compressed(au_codec_name(number));
  // Old programs held the rate in a signed short, so that 44,100 came out negative.
  if (rate >= 0xFFFF'8000) {
    rate &= 0xFFFF;
    guesses.push_back("the negative rate was taken for " + std::to_string(rate) + " Hz");
  }
  return make_stored_format(encoding->type, rate, channels, encoding->bytes, family.dialect.order);
}

Envelope fresh_au(const AudioFormat& format, std::optional<uint64_t> frames, ByteView note) {
  // The note ends with a NUL, and some readers want the audio at a multiple of 8.
  const size_t head_bytes = kAuHeaderBytes + note.size() / 8 * 8 + 8;
  const auto encoding = std::ranges::find_if(kAuEncodings, [&](const AuEncoding& known) {
    return known.type == format.type && known.bytes == format.sample_bytes();
  });
  const uint64_t size = frames ? *frames * format.frame_bytes() : kUnknownAuSize;
  Bytes head;
  const auto put = [&](uint64_t field) { append(head, field, 4, kSunAu.order); };
  append(head, ".snd");
  put(head_bytes);
  put(size <= INT32_MAX ? size : kUnknownAuSize);  // libsndfile takes it as signed.
  put(encoding->number);
  put(format.rate);
  put(format.channels);
  append(head, note);
  head.resize(head_bytes);
  return {Container::kAu, left_aligned_layout(format, kSunAu.order), std::move(head), {}};
}

}  // namespace mochi::containers
