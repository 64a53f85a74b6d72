// The functions through which the table in formats.cpp reads, writes and edits a format.
#pragma once

#include <memory>
#include <optional>

#include "audio/audio_stream.h"
#include "audio/read_options.h"
#include "base/input.h"
#include "flac/header_edit.h"

namespace mochi {

struct Target;
using flac::HeaderEdit;
using flac::HeaderPatch;

/// The metadata of a compressed file, as an edit meets it.
struct StoredMetadata {
  Metadata own;       ///< What an edit replaces.
  Metadata in_id3{};  ///< What ID3 tags around a FLAC file say. An edit leaves those alone.
};

/// The code that one or more formats share. An operation that they do not support is null.
struct Codec {
  bool is_compressed = false;
  int max_level = 0;

  /// Whether a file starts as these formats do. Without this test, `open` is simply tried.
  bool (*recognises)(Input&) = nullptr;
  /// Returns null, with the input where it was, for a file of another kind.
  std::unique_ptr<AudioReader> (*open)(Input&, const ReadOptions&, StreamContext&) = nullptr;
  /// The same for a file that nothing recognises, as its start is damaged or missing.
  std::unique_ptr<AudioReader> (*open_without_start)(Input&, StreamContext&) = nullptr;

  /// What about this audio the formats cannot hold, as in "floating-point samples".
  std::optional<const char*> (*cannot_hold)(const AudioFormat&) = nullptr;
  std::unique_ptr<AudioWriter> (*make_writer)(Sink&, const Description&, const Target&,
                                              StreamContext&) = nullptr;

  // The remaining functions take a seekable file that is positioned at its start.

  /// Whether the file ends with a mark that only a finished one has.
  bool (*has_end_mark)(Input&) = nullptr;
  /// The size of the coded audio without any metadata, by which two encodings are compared.
  uint64_t (*coded_bytes)(Input&, StreamContext&) = nullptr;
  StoredMetadata (*stored_metadata)(Input&, StreamContext&) = nullptr;
  /// Copies the file with another header, and does not decode it. HeaderEdit::metadata must be set.
  void (*copy_with_edit)(Input&, Sink&, const HeaderEdit&) = nullptr;
  /// What to write over the file so that it has other metadata, if that fits.
  std::optional<HeaderPatch> (*header_patch)(Input&, const Metadata&) = nullptr;
};

extern const Codec kFlacCodec;
extern const Codec kMochiCodec;
extern const Codec kPcmCodec;

}  // namespace mochi
