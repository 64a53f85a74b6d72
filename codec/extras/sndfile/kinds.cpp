#include <sndfile.h>

#include <array>

#include "containers/sndfile_bridge.h"
#include "containers/syntax/chunks.h"

namespace mochi::containers {

std::span<const SndfileKind> sndfile_kinds() {
  using namespace std::string_view_literals;
  static constexpr auto kKinds = std::to_array<SndfileKind>({
      {SF_FORMAT_CAF, "CAF", "caf", "caff\0\1"sv},
      {SF_FORMAT_AU, "AU", "au", ".snd"},
      {SF_FORMAT_AU, "AU", "snd", "dns."},
      {SF_FORMAT_NIST, "NIST SPHERE", "sph", "NIST_1A"},
      {SF_FORMAT_NIST, "NIST SPHERE", "nist", "NIST_1A"},
      {SF_FORMAT_VOC, "VOC", "voc", "Creative Voice File"},
      {SF_FORMAT_PAF, "PAF", "paf", " paf"},
      {SF_FORMAT_PAF, "PAF", "fap", "fap "},
      {SF_FORMAT_IRCAM, "IRCAM", "sf", "\x64\xA3\x01\0"sv},
      {SF_FORMAT_IRCAM, "IRCAM", "ircam", "\x64\xA3\x02\0"sv},
      {SF_FORMAT_IRCAM, "IRCAM", "ircam", "\x64\xA3\x03\0"sv},
      {SF_FORMAT_IRCAM, "IRCAM", "ircam", "\x64\xA3\x04\0"sv},
      {SF_FORMAT_PVF, "PVF", "pvf", "PVF1\n"},
      {SF_FORMAT_AVR, "AVR", "avr", "2BIT"},
      {SF_FORMAT_WVE, "Psion WVE", "wve", "ALawSoundFile**"},
      {SF_FORMAT_MAT5, "MATLAB 5", "mat", "MATLAB 5.0 MAT-file, written by libsndfile"},
      {SF_FORMAT_SVX, "IFF 8SVX", "svx", "8SVXVHDR", 8},
      {SF_FORMAT_SVX, "IFF 16SV", "8svx", "16SVVHDR", 8},
  });
  return kKinds;
}

const SndfileKind* sndfile_kind_of(ByteView start) {
  for (const SndfileKind& kind : sndfile_kinds()) {
    const bool is_framed = kind.magic_offset == 0 || starts_with(start, "FORM");
    if (is_framed && starts_with(slice(start, kind.magic_offset), kind.magic)) return &kind;
  }
  return nullptr;
}

}  // namespace mochi::containers
