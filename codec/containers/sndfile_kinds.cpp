#include <array>

#include "containers/sndfile_bridge.h"
#include "containers/syntax/chunks.h"

namespace mochi::containers {

std::span<const SndfileKind> sndfile_kinds() {
  using namespace std::string_view_literals;
  static constexpr auto kKinds = std::to_array<SndfileKind>({
      {kSndfileNist, "NIST SPHERE", "sph", "NIST_1A"},
      {kSndfileNist, "NIST SPHERE", "nist", "NIST_1A"},
      {kSndfileVoc, "VOC", "voc", "Creative Voice File"},
      {kSndfilePaf, "PAF", "paf", " paf"},
      {kSndfilePaf, "PAF", "fap", "fap "},
      {kSndfileIrcam, "IRCAM", "sf", "\x64\xA3\x01\0"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\x64\xA3\x02\0"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\x64\xA3\x03\0"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\x64\xA3\x04\0"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\0\x01\xA3\x64"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\0\x02\xA3\x64"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\0\x03\xA3\x64"sv},
      {kSndfileIrcam, "IRCAM", "ircam", "\0\x04\xA3\x64"sv},
      {kSndfilePvf, "PVF", "pvf", "PVF1\n"},
      {kSndfileAvr, "AVR", "avr", "2BIT"},
      {kSndfileWve, "Psion WVE", "wve", "ALawSoundFile**"},
      {kSndfileMat5, "MATLAB 5", "mat", "MATLAB 5.0 MAT-file, written by libsndfile"},
      {kSndfileSvx, "IFF 8SVX", "svx", "8SVXVHDR", 8},
      {kSndfileSvx, "IFF 16SV", "8svx", "16SVVHDR", 8},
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
