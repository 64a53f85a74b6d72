// Samples as files store them, to and from Pcm.
#pragma once

#include "audio/audio_format.h"
#include "audio/envelope.h"
#include "audio/pcm.h"
#include "base/input.h"
#include "mochi/audio.h"

namespace mochi::containers {

/// The layout of Pcm itself.
SampleLayout pcm_layout(const AudioFormat& format);
/// In the fewest bytes with the spare bits at the bottom, as WAV and AIFF have it.
SampleLayout left_aligned_layout(const AudioFormat& format, ByteOrder order);
/// The same in this machine's byte order.
SampleLayout native_layout(const AudioFormat& format);

bool can_hold(const SampleLayout& layout, const AudioFormat& format);

inline size_t stored_frame_bytes(const AudioFormat& format, const SampleLayout& layout) {
  return size_t{layout.bytes} * format.channels;
}

/// Both return their argument where the layout is Pcm's own. `layout` must hold `format`.
Pcm from_stored(Pcm stored, const AudioFormat& format, const SampleLayout& layout);
Pcm to_stored(Pcm pcm, const AudioFormat& format, const SampleLayout& layout);

/// Whether the low `count` bits are zero in all samples of the next `size` bytes, which it reads.
bool low_bits_are_zero(Input& input, uint64_t size, const SampleLayout& layout, int count);

/// `wanted`, but at least 1, and no more than it is sane to allocate for.
size_t frames_per_read(size_t wanted, size_t frame_bytes);

/// The most that one read of a recording in progress waits for: a tenth of a second.
size_t live_frames(const AudioFormat& format);

/// Reads up to `frames` whole frames. The bytes of an incomplete one stay in `input`.
Pcm read_stored(Input& input, size_t frames, size_t frame_bytes);

}  // namespace mochi::containers
