#pragma once

#include <memory>
#include <optional>

#include "api/formats/flac_tuning.h"
#include "api/formats/formats.h"
#include "mochi/encoder.h"

namespace mochi {

/// When an uncompressed output gets a fresh header with the present tags and pictures. If it gets
/// none, the output is the original file, provided that was kept and has the format asked for;
/// failing that, it has a fresh header without tags.
enum class Tagging : uint8_t { kIfConverting, kAlways, kNever };

/// A file to write: its format, and the choices within that.
struct Target {
  const Format* format = &format_of(Container::kFlac);

  // For FLAC and .mochi; see EncodeOptions.
  int level = EncodeOptions().level;
  bool variable_blocks = false;
  bool verify = false;
  std::optional<uint32_t> padding{};
  std::optional<FlacTuning> tuning{};

  /// Writes the header for the length that the input claims, although that is not certain. FLAC in
  /// a pipe then states a length, and WAV gets no room to grow into RF64.
  bool trusts_claimed_length = false;

  // For uncompressed formats.
  Tagging tagging = Tagging::kIfConverting;
  /// For raw PCM: how to store the samples, if not as Pcm does. For AIFF-C only the byte order
  /// counts: little-endian is "sowt".
  std::optional<SampleLayout> layout{};
  /// For raw PCM: the type to give the samples, at full scale in `layout`, if that is exact.
  std::optional<SampleType> raw_type{};
  bool is_legacy = false;  ///< For WAV: never WAVE_FORMAT_EXTENSIBLE.

  bool is_compressed() const { return format->codec.is_compressed; }
};

/// The tags in `options` are not used: they belong in the description.
inline Target target_of(const EncodeOptions& options) {
  return {.format = &format_of(options.format),
          .level = options.level,
          .variable_blocks = options.variable_blocks,
          .verify = options.verify,
          .padding = options.padding,
          .tagging = Tagging::kAlways};
}

inline std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                                const Target& target, StreamContext& context) {
  return target.format->codec.make_writer(sink, description, target, context);
}

/// Whether the original file, which `envelope` describes, is of the target's format. ".wav" covers
/// RF64 too, and ".aiff" covers AIFF-C.
bool is_original_of(const Envelope& envelope, const Target& target);

}  // namespace mochi
