// The .mochi format; docs/format.md defines it.
#pragma once

#include <memory>

#include "audio/audio_stream.h"
#include "audio/push_reader.h"
#include "base/input.h"
#include "mochi/io.h"

namespace mochi::dense {

/// Whether a file that starts with these bytes is a .mochi file. The first four bytes suffice.
bool is_dense(ByteView first_16_bytes);
/// Whether a seekable file ends with a .mochi end record, even if its start is damaged.
bool ends_as_dense(Input& input);

std::unique_ptr<AudioReader> open_reader(Input& input, StreamContext& context);
std::unique_ptr<PushReader> make_push_reader(StreamContext& context);

/// `level` is 0 to 9. The sink is written in one pass, and never rewritten. With `verify`, each
/// chunk is decoded and compared before it is written.
std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description, int level,
                                         bool verify, StreamContext& context);

/// Copies a file with other tags and blocks. The audio is not decoded, but any record whose
/// checksum fails stops the copy. Recovery data covers the envelope, and so is dropped with it.
void copy_with_metadata(Input& input, Sink& sink, const Metadata& metadata,
                        bool drops_envelope = false);

/// The bytes of a file's chunks, which is its size without any metadata. It reads the whole file.
uint64_t chunk_bytes(Input& input);

}  // namespace mochi::dense
