// Uncompressed audio files, in and out.
#pragma once

#include <memory>
#include <optional>

#include "audio/audio_stream.h"
#include "audio/read_options.h"
#include "base/input.h"
#include "containers/read/raw.h"
#include "mochi/io.h"

namespace mochi::containers {

/// Opens any container that is known by its content. Returns null, with `input` where it was, if
/// the bytes are no kind of audio file known here; throws kUnsupported for lossy kinds.
std::unique_ptr<AudioReader> open_reader(Input& input, const ReadOptions& options,
                                         StreamContext& context);

/// The kind of file to write.
struct Target {
  Container container = Container::kWav;
  int sndfile_type = 0;  ///< For kSndfile: libsndfile's major format.
  /// For kRaw: how to store the samples, if not as Pcm does. For kAifc only the byte order counts:
  /// little-endian is "sowt".
  std::optional<SampleLayout> layout{};
  bool is_legacy = false;  ///< For kWav: never WAVE_FORMAT_EXTENSIBLE.
  bool is_bw64 = false;    ///< For kRf64: under the name that ITU-R BS.2088 gives it.
  /// For kRaw: the type to give the samples, at full scale in `layout`, if that is exact.
  std::optional<SampleType> raw_type{};
  /// Writes a fresh header with the tags and pictures, and notes those that it has no place for.
  bool writes_tags = false;
};

/// Whether a file with this envelope is what someone who asks for `target` wants: ".wav" covers
/// RF64 too, and ".aiff" covers AIFF-C.
bool restores_to(const Envelope& envelope, const Target& target);

/// Writes the original file if `description` has an envelope that `restores_to` the target and no
/// tags are asked for, and a fresh header if not.
std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description,
                                         const Target& target, StreamContext& context);

}  // namespace mochi::containers
