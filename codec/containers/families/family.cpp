#include "containers/families/family.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/float_environment.h"
#include "base/limits.h"
#include "containers/families/aiff.h"
#include "containers/families/au.h"
#include "containers/families/caf.h"
#include "containers/families/wav.h"
#include "containers/families/wave64.h"

namespace mochi::containers {
namespace {

constexpr std::array<Family, 10> kFamilies = {{
    {"RIFF", "WAVE", "WAV", Container::kWav, kRiff, read_wav_format},
    {"RIFX", "WAVE", "RIFX", Container::kWav, kRifx, read_wav_format},
    {"RF64", "WAVE", "RF64", Container::kRf64, kRiff, read_wav_format},
    {"BW64", "WAVE", "BW64", Container::kRf64, kRiff, read_wav_format},
    {kWave64Magic, "wave", "Wave64", Container::kWave64, kGuidRiff, read_wav_format},
    {"FORM", "AIFF", "AIFF", Container::kAiff, kIff, read_aiff_format},
    {"FORM", "AIFC", "AIFF-C", Container::kAifc, kIff, read_aiff_format},
    {kCafMagic, "", "CAF", Container::kCaf, kCaff, read_caf_format},
    {".snd", "", "AU", Container::kAu, kSunAu, read_au_format},
    {"dns.", "", "AU", Container::kAu, kDecAu, read_au_format},
}};

}  // namespace

StoredFormat make_stored_format(SampleType type, uint64_t rate, uint32_t channels,
                                uint32_t sample_bytes, ByteOrder order) {
  if (rate == 0 || channels == 0 || sample_bytes == 0) {
    const std::string field = rate == 0 ? "rate" : channels == 0 ? "channel count" : "sample size";
    throw Error(ErrorKind::kDamaged, "the header gives a " + field +
                                         " of 0; if you know the format, read it as raw PCM");
  }
  if (channels > kMaxChannels) {
    throw Error(ErrorKind::kUnsupported, std::to_string(channels) + " channels are more than the " +
                                             std::to_string(kMaxChannels) +
                                             " that mochi takes; split the file by channels");
  }
  if (rate > UINT32_MAX) throw Error(ErrorKind::kUnsupported, "the rate is above 4 GHz");
  const bool is_float = type == SampleType::kFloat;
  if (is_float ? sample_bytes != 4 && sample_bytes != 8 : sample_bytes > 4) {
    throw Error(
        ErrorKind::kUnsupported,
        std::to_string(8 * sample_bytes) + (is_float ? "-bit floats" : "-bit integers") +
            " are not supported; mochi takes integers up to 32 bits and floats of 32 or 64");
  }
  const AudioFormat format = {static_cast<uint32_t>(rate), static_cast<uint16_t>(channels),
                              static_cast<uint8_t>(8 * sample_bytes), type};
  return {format, {static_cast<uint8_t>(sample_bytes), 0, order}, format.bits};
}

uint64_t whole_rate(double exact, Guesses& guesses) {
  const DefaultFloatEnvironment environment;
  if (!std::isfinite(exact) || exact <= 0) return 0;
  const auto rate = static_cast<uint64_t>(std::clamp(std::round(exact), 1.0, 0x1p40));
  if (static_cast<double>(rate) != exact) {
    guesses.push_back("the fractional rate was rounded to " + std::to_string(rate) +
                      " Hz, and stays exact only in the kept chunks");
  }
  return rate;
}

void refuse_compressed(const std::string& codec, Position position) {
  throw Error(ErrorKind::kUnsupported,
              "the audio is already compressed (" + codec +
                  "); keep the file as it is, or decode it to PCM first",
              position);
}

const Family* family_of(ByteView bytes) {
  for (const Family& family : kFamilies) {
    if (starts_with(bytes, family.magic) &&
        starts_with(slice(bytes, family.dialect.header_bytes()), family.form)) {
      return &family;
    }
  }
  return nullptr;
}

}  // namespace mochi::containers
