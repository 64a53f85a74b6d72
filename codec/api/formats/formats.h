// The one place that knows every format: opens any of them by content, and writes either of ours.
#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "containers/containers.h"
#include "flac/encode/settings.h"
#include "mochi/encoder.h"

namespace mochi {

constexpr bool is_compressed(Container container) {
  return container == Container::kFlac || container == Container::kOggFlac ||
         container == Container::kMochi;
}

/// Whether `input` starts as a FLAC or .mochi file does.
bool starts_compressed(Input& input);

/// Opens a file that starts as some kind of audio file does, and returns null for any other.
std::unique_ptr<AudioReader> try_open_audio(Input& input, StreamContext& context,
                                            const ReadOptions& options = {});
/// Also looks for a .mochi or FLAC file that has lost its start, and throws if it finds neither.
std::unique_ptr<AudioReader> open_audio(Input& input, StreamContext& context,
                                        const ReadOptions& options = {});
/// Throws unless the reader is one of FLAC or .mochi.
void require_compressed(const AudioReader& reader);

/// For any FileFormat. The tags in `options` are not used: they belong in the description.
std::unique_ptr<AudioWriter> make_encoder(Sink& sink, const Description& description,
                                          const EncodeOptions& options, StreamContext& context);

flac::Settings flac_settings(const EncodeOptions& options, const AudioFormat& format);

/// The original file's kind, or WAV.
containers::Target original_target(const Description& description);

FileFormat file_format_of(Container container);

/// Drops the envelope if damage changes the length: the original's header would claim the old one,
/// and its tail be taken for audio.
std::unique_ptr<AudioReader> keep_envelope_true(std::unique_ptr<AudioReader> reader);

inline constexpr const char* kLeftoversNote =
    "it has parts that cannot all be carried over, such as ID3 or APE tags or unknown records";

/// For a reader whose audio has all been compressed.
void note_what_is_not_kept(const AudioReader& reader, StreamContext& context);

/// Moves one piece, or finishes the writer and returns false.
bool transfer(AudioReader& reader, AudioWriter& writer);

/// What `copy_with_metadata` replaces. `input` stays at the start.
Metadata stored_metadata(Input& input, StreamContext& context);
void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata);

}  // namespace mochi
