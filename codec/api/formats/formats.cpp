#include "api/formats/formats.h"

#include <algorithm>
#include <array>
#include <vector>

#include "containers/read/other_codecs.h"
#include "containers/read/raw.h"
#include "containers/sndfile_bridge.h"
#include "metadata/text.h"
#include "mochi/formats.h"

namespace mochi {
namespace {

/// In the order in which they are tried on an input. Junk may precede a WAV file, so PCM is last.
constexpr std::array kCodecs = {&kMochiCodec, &kFlacCodec, &kPcmCodec};

std::vector<Format> make_table() {
  using C = Container;
  using F = FileFormat;
  // clang-format off
  std::vector<Format> table = {
      {C::kFlac,    F::kFlac,    "FLAC",     "flac",         kFlacCodec,  /*is_editable=*/true},
      {C::kMochi,   F::kMochi,   ".mochi",   "mochi",        kMochiCodec, /*is_editable=*/true},
      {C::kOggFlac, F::kOggFlac, "Ogg FLAC", "oga ogg",      kFlacCodec},
      {C::kWav,     F::kWav,     "WAV",      "wav wave bwf", kPcmCodec},
      {C::kRf64,    F::kRf64,    "RF64",     "rf64",         kPcmCodec},
      {C::kRf64,    F::kBw64,    "BW64",     "bw64",         kPcmCodec},
      {C::kWave64,  F::kWave64,  "Wave64",   "w64",          kPcmCodec},
      {C::kAiff,    F::kAiff,    "AIFF",     "aiff aif",     kPcmCodec},
      {C::kAifc,    F::kAifc,    "AIFF-C",   "aifc",         kPcmCodec},
      {C::kCaf,     F::kCaf,     "CAF",      "caf",          kPcmCodec},
      {C::kAu,      F::kAu,      "AU",       "au snd",       kPcmCodec},
      {C::kRaw,     F::kOther,   "raw PCM",  "raw pcm",      kPcmCodec},
  };
  // clang-format on
  for (const containers::SndfileKind& kind : containers::sndfile_kinds()) {
    table.push_back(
        {C::kSndfile, F::kOther, kind.name, kind.extension, kPcmCodec, false, kind.type});
  }
  return table;
}

const std::vector<Format>& format_table() {
  // Never destroyed, as other threads may still be in a call while the process exits.
  static const auto* const table = new std::vector<Format>(make_table());
  return *table;
}

template <class Predicate>
const Format* find_format(Predicate is_wanted) {
  const auto found = std::ranges::find_if(format_table(), is_wanted);
  return found != format_table().end() ? &*found : nullptr;
}

const Format& known(const Format* format) {
  if (format != nullptr) return *format;
  throw Error(ErrorKind::kUsage, "this is no file format that can be written");
}

}  // namespace

const Format& format_of(Container container) {
  return known(find_format([&](const Format& row) { return row.container == container; }));
}

const Format& format_of(FileFormat public_name) {
  return known(find_format([&](const Format& row) {
    return row.public_name == public_name && public_name != FileFormat::kOther;
  }));
}

const Format* format_with_extension(std::string_view extension) {
  const std::string wanted = upper_case(extension);
  return find_format([&](const Format& row) {
    for (std::string_view rest = row.extensions; !rest.empty();) {
      if (upper_case(take_until(rest, " ")) == wanted) return true;
    }
    return false;
  });
}

bool is_foreign_extension(std::string_view extension) {
  return containers::is_other_codec_extension(extension);
}

const Format& original_format(const Description& description) {
  return format_of(description.envelope ? description.envelope->container : Container::kWav);
}

const Format& default_format(const AudioFormat& audio) {
  return format_of(kFlacCodec.cannot_hold(audio) ? Container::kMochi : Container::kFlac);
}

FileFormat file_format_of(Container container) {
  return container == Container::kAifc ? FileFormat::kAiff : format_of(container).public_name;
}

bool starts_compressed(Input& input) {
  return std::ranges::any_of(kCodecs, [&](const Codec* codec) {
    return codec->is_compressed && codec->recognises(input);
  });
}

void require_compressed(const AudioReader& reader) {
  if (is_compressed(reader.container())) return;
  throw Error(ErrorKind::kDamaged, "this is " + reader.container_name() + ", not FLAC or .mochi");
}

std::unique_ptr<AudioReader> try_open_audio(Input& input, StreamContext& context,
                                            const ReadOptions& options) {
  if (options.raw) {
    return containers::open_raw_reader(input, options.raw->format, options.raw->layout, context);
  }
  for (const Codec* codec : kCodecs) {
    if (!codec->recognises || codec->recognises(input)) return codec->open(input, options, context);
  }
  return nullptr;
}

std::unique_ptr<AudioReader> open_audio(Input& input, StreamContext& context,
                                        const ReadOptions& options) {
  if (!options.raw && input.at_end()) throw Error(ErrorKind::kDamaged, "the file is empty");
  if (auto reader = try_open_audio(input, context, options)) return reader;
  for (const Codec* codec : kCodecs) {
    if (!codec->open_without_start) continue;
    if (auto reader = codec->open_without_start(input, context)) return reader;
  }
  throw Error(ErrorKind::kDamaged, "this is no kind of audio file that mochi knows", {.byte = 0});
}

std::optional<FileFormat> format_for_extension(std::string_view extension) {
  const Format* format = format_with_extension(extension);
  if (format == nullptr || format->public_name == FileFormat::kOther) return std::nullopt;
  return format->public_name;
}

std::string usual_extension(FileFormat format) { return format_of(format).extension(); }

std::optional<std::string> obstacle_to_holding(FileFormat format, const AudioFormat& audio) {
  const Format& row = format_of(format);
  const auto what = row.codec.cannot_hold ? row.codec.cannot_hold(audio) : std::nullopt;
  if (!what) return std::nullopt;
  return std::string(row.name) + " cannot hold " + *what;
}

}  // namespace mochi
