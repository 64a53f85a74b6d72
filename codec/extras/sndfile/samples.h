// How each kind of sample passes through libsndfile unchanged.
#pragma once

#include <array>

#include "containers/syntax/samples.h"
#include "extras/sndfile/library.h"

namespace mochi::containers {

struct SndfileEncoding {
  int subtype;
  SampleType type;
  uint8_t bits;
};

/// Narrowest first.
inline constexpr std::array<SndfileEncoding, 9> kSndfileEncodings = {{
    {SF_FORMAT_PCM_S8, SampleType::kInteger, 8},
    {SF_FORMAT_PCM_U8, SampleType::kInteger, 8},
    {SF_FORMAT_PCM_16, SampleType::kInteger, 16},
    {SF_FORMAT_PCM_24, SampleType::kInteger, 24},
    {SF_FORMAT_PCM_32, SampleType::kInteger, 32},
    {SF_FORMAT_FLOAT, SampleType::kFloat, 32},
    {SF_FORMAT_DOUBLE, SampleType::kFloat, 64},
    {SF_FORMAT_ALAW, SampleType::kALaw, 8},
    {SF_FORMAT_ULAW, SampleType::kMuLaw, 8},
}};

/// Integers pass as short or int at full scale, floats as themselves, and G.711 as raw bytes.
inline SampleLayout sndfile_layout(const AudioFormat& format) {
  const SampleLayout native = native_layout(format);
  if (format.type != SampleType::kInteger) return native;
  const uint8_t bytes = format.bits <= 16 ? 2 : 4;
  return {bytes, static_cast<uint8_t>(8 * bytes - format.bits), native.order};
}

/// Both count samples, not frames.
inline sf_count_t sndfile_read(SNDFILE* file, const AudioFormat& format, void* into,
                               sf_count_t count) {
  switch (sndfile_layout(format).bytes) {
    case 1: return sf_read_raw(file, into, count);
    case 2: return sf_read_short(file, static_cast<short*>(into), count);
    case 8: return sf_read_double(file, static_cast<double*>(into), count);
    default:
      return format.type == SampleType::kFloat
                 ? sf_read_float(file, static_cast<float*>(into), count)
                 : sf_read_int(file, static_cast<int*>(into), count);
  }
}

inline sf_count_t sndfile_write(SNDFILE* file, const AudioFormat& format, const void* from,
                                sf_count_t count) {
  switch (sndfile_layout(format).bytes) {
    case 1: return sf_write_raw(file, from, count);
    case 2: return sf_write_short(file, static_cast<const short*>(from), count);
    case 8: return sf_write_double(file, static_cast<const double*>(from), count);
    default:
      return format.type == SampleType::kFloat
                 ? sf_write_float(file, static_cast<const float*>(from), count)
                 : sf_write_int(file, static_cast<const int*>(from), count);
  }
}

}  // namespace mochi::containers
