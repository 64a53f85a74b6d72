// Where the audio of a chunked file ends, when its header may be wrong about that.
#pragma once

#include <vector>

#include "base/input.h"
#include "containers/syntax/chunks.h"

namespace mochi::containers {

/// How much of a file's end is searched for chunks that follow audio of unknown size. It is also
/// the most that counts as junk after the audio: any more is taken as audio that the header missed.
inline constexpr size_t kTailWindow = size_t{1} << 20;

inline constexpr size_t kApeFooterBytes = 32;
/// The size of the APE tag that ends with this footer, or 0 if it is none.
uint64_t ape_tag_bytes(ByteView footer);

/// Whether this is a size that writers put in when they do not know the true one.
bool is_placeholder(uint64_t audio_bytes, const Dialect& dialect);

/// Whether audio of the claimed size, whose end lies `distance` bytes ahead, really ends there.
bool ends_as_claimed(Input& input, size_t distance, uint64_t audio_bytes, const Dialect& dialect);

/// Whether `bytes` start like a chunk or tag that `measure_tail` would find. 24 bytes are enough.
bool may_start_tail(ByteView bytes, const Dialect& dialect);

/// How many of `last_bytes`, with which a file ends, are chunks and tags.
size_t measure_tail(ByteView last_bytes, const Dialect& dialect);

/// The chunks in `tail`. The first is expected at `start`, or after `padding` more bytes.
std::vector<Chunk> chunks_in_tail(ByteView tail, size_t start, size_t padding,
                                  const Dialect& dialect);

/// What a tail holds outside its chunks.
struct BareParts {
  bool has_id3 = false;
  bool has_ape = false;
  size_t stray_bytes = 0;  ///< Neither tags nor filling, so perhaps audio that the header missed.
};

BareParts bare_parts_of(ByteView tail, const std::vector<Chunk>& chunks, const Dialect& dialect);

}  // namespace mochi::containers
