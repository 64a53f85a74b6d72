#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "flac/syntax/stream_header.h"

namespace mochi::flac {

class Reader : public AudioReader {
 public:
  /// Without its blocks and its metadata, which is in the description. In chained Ogg, it is the
  /// first link's.
  virtual const StreamHeader& header() const = 0;
  /// What `HeaderEdit::metadata` would replace: no ID3 tags, and kept chunks as the blocks they
  /// are.
  virtual Metadata stored_metadata() const = 0;
  /// Whether its kept chunks come with a block of checksums, which flac does not write.
  virtual bool has_chunk_checksums() const = 0;
  /// Whether the file ends in a patch with the MD5 that its header lacks. A pipe does not show it.
  virtual bool has_appended_md5() const = 0;
};

/// Whether `input` starts as a FLAC file does, native or Ogg, perhaps after ID3v2 tags.
bool is_flac(Input& input);

/// Whether `input` starts exactly at a frame, perhaps after ID3v2 tags. A server that is asked for
/// a file from a seek point on sends such bare frames; a damaged file hardly ever starts so.
bool starts_at_frame(Input& input);

/// Also opens a stream that was joined mid-way and so has no header. Returns null if there is no
/// frame in its first MiB.
///
/// Chained Ogg streams of one format are read as one. A pipe does not show a chain in advance, so
/// if it states a length, that is taken for the whole, unless the caller `expects_chain`.
std::unique_ptr<Reader> open_reader(Input& input, StreamContext& context,
                                    bool expects_chain = false);

}  // namespace mochi::flac
