#include "containers/read/other_codecs.h"

#include <algorithm>
#include <array>

#include "containers/syntax/chunks.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

struct CompressedSignature {
  size_t offset;
  std::string_view magic;
  std::string_view name;
};

constexpr std::array<CompressedSignature, 21> kCompressedSignatures = {{
    {28, "\x01vorbis", "Ogg Vorbis"},
    {28, "OpusHead", "Opus"},
    {28, "Speex   ", "Speex"},
    {4, "ftypM4", "MPEG-4 audio"},
    {4, "ftypmp4", "MPEG-4"},
    {4, "ftypiso", "MPEG-4"},
    {4, "ftyp3g", "3GP"},
    {4, "ftypdash", "MPEG-4"},
    {0, "\x1A\x45\xDF\xA3", "Matroska or WebM"},
    {0, "\x30\x26\xB2\x75\x8E\x66", "Windows Media"},
    {0, "#!AMR", "AMR"},
    {0, "MPCK", "Musepack"},
    {0, "wvpk", "WavPack"},
    {0, "MAC ", "Monkey's Audio"},
    {0, "TTA1", "True Audio"},
    {0, "tBaK", "TAK"},
    {0, "OFR ", "OptimFROG"},
    {0, "ajkg", "Shorten"},
    {0, "DSD ", "DSD"},
    {0, "FRM8", "DSD"},
    {0, "OggS", "an Ogg stream other than FLAC"},
}};

/// Each gives the size of the frame that starts with these 6 bytes, or 0 if they start none.
using FrameSize = size_t (*)(ByteView header);

size_t mpeg_frame_size(ByteView header) {
  constexpr std::array<uint32_t, 3> kRates = {44100, 48000, 32000};
  constexpr std::array<std::array<uint16_t, 15>, 3> kKilobits = {{
      {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},  // MPEG-1 layer II
      {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},   // MPEG-1 layer III
      {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},       // MPEG-2 and 2.5
  }};
  const int version = header[1] >> 3 & 3;  // 3 is MPEG-1, 2 is MPEG-2 and 0 is MPEG-2.5.
  const int layer = 4 - (header[1] >> 1 & 3);
  const size_t bit_rate = header[2] >> 4;
  const size_t rate = header[2] >> 2 & 3;
  if (header[0] != 0xFF || header[1] < 0xE0 || version == 1 || (layer != 2 && layer != 3) ||
      bit_rate == 0 || bit_rate == 15 || rate == 3) {
    return 0;
  }
  const uint32_t samples = layer == 3 && version != 3 ? 576 : 1152;
  const uint32_t kilobits = kKilobits[version == 3 ? layer - 2 : 2][bit_rate];
  const uint32_t hertz = kRates[rate] >> (version == 0 ? 2 : 3 - version);
  return samples * kilobits * 125 / hertz + (header[2] >> 1 & 1);
}

// MPEG-2's variant of the header is left out: it starts as a FLAC frame does.
size_t adts_frame_size(ByteView header) {
  if (header[0] != 0xFF || (header[1] & 0xFE) != 0xF0) return 0;
  return codes::load_unsigned(&header[3], 3, ByteOrder::kBig) >> 5 & 0x1FFF;
}

/// These formats have no magic, but three frames in a row are no accident.
bool starts_with_frames(ByteView bytes, FrameSize frame_size) {
  for (int frame = 0; frame < 3; ++frame) {
    const size_t size = bytes.size() >= 6 ? frame_size(bytes) : 0;
    if (size < 6) return false;
    bytes = slice(bytes, size);
  }
  return true;
}

}  // namespace

std::optional<std::string_view> compressed_format(ByteView bytes) {
  for (const CompressedSignature& signature : kCompressedSignatures) {
    if (starts_with(slice(bytes, signature.offset), signature.magic)) return signature.name;
  }
  if (starts_with_frames(bytes, mpeg_frame_size)) return "MP3 or MP2";
  if (starts_with_frames(bytes, adts_frame_size)) return "AAC";
  return std::nullopt;
}

bool is_other_codec_extension(std::string_view extension) {
  static constexpr auto kOtherExtensions = std::to_array<std::string_view>(
      {"3GP", "AAC", "AC3",  "ALAC", "AMR", "APE", "DFF", "DSF",  "DTS", "EAC3",
       "GSM", "M4A", "M4B",  "M4R",  "MKA", "MKV", "MOV", "MP2",  "MP3", "MP4",
       "MPC", "OFR", "OPUS", "SHN",  "SPX", "TAK", "TTA", "WEBM", "WMA", "WV"});
  return std::ranges::count(kOtherExtensions, upper_case(extension)) > 0;
}

}  // namespace mochi::containers
