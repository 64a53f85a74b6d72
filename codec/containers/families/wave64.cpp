#include "containers/families/wave64.h"

#include "containers/families/wav.h"

namespace mochi::containers {
namespace {

std::string wave64_guid(std::string_view name) {
  return std::string(name).append("\xF3\xAC\xD3\x11\x8C\xD1\0\xC0\x4F\x8E\xDB\x8A", 12);
}

}  // namespace

Envelope fresh_wave64(const AudioFormat& format, std::optional<uint64_t> frames) {
  constexpr uint64_t kUnknownSize = uint64_t{1} << 62;
  const uint64_t audio_bytes = frames ? *frames * format.frame_bytes() : kUnknownSize;
  Bytes form;
  append(form, wave64_guid("wave"));
  append_chunk(form, wave64_guid("fmt "), wav_format_chunk(format), kGuidRiff);
  append_chunk_header(form, wave64_guid("data"), audio_bytes, kGuidRiff);

  Envelope envelope = {
      Container::kWave64, wav_layout(format), {}, Bytes(kGuidRiff.padding(audio_bytes))};
  Bytes head;
  append_chunk_header(head, kWave64Magic, form.size() + audio_bytes + envelope.tail.size(),
                      kGuidRiff);
  append(head, form);
  envelope.head = std::move(head);
  return envelope;
}

}  // namespace mochi::containers
