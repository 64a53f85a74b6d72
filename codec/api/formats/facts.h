// What the insides of a file say, for a front end that shows or imitates more than a Description
// holds. None of these moves the input.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/input.h"

namespace mochi {

struct FlacFacts {
  std::optional<Md5Digest> md5;
  uint32_t min_block_size = 0;
  uint32_t max_block_size = 0;
  size_t seek_points = 0;
  std::string vendor;
  /// Whether its kept chunks come with a block of checksums, which the flac program does not write.
  bool has_chunk_checksums = false;
};

/// For a reader as `open_audio` gave it. Nothing unless it reads FLAC.
std::optional<FlacFacts> flac_facts(const AudioReader& reader);
/// Adds a note if `reader` reads a FLAC file that has no MD5.
void note_missing_md5(const AudioReader& reader, StreamContext& context);

/// The number of the first stream, if the input is Ogg.
std::optional<uint32_t> ogg_serial(Input& input);
/// Whether the first pages of an Ogg file name a codec other than FLAC, or mention FLAC. Neither
/// holds once those pages are damaged enough.
bool names_other_ogg_codec(Input& input);
bool mentions_flac(Input& input);
/// Whether the input starts with a FLAC frame, perhaps after ID3 tags.
bool starts_at_flac_frame(Input& input);
/// Whether it starts as WAV, AIFF, CAF or AU does, whose signatures bare samples hardly imitate.
bool starts_with_pcm_header(Input& input);

/// The chunks that hold more than the audio and its format, such as "LIST" and "bext".
std::vector<std::string> extra_chunks(const Envelope& envelope);
/// Whether a WAV header is WAVE_FORMAT_EXTENSIBLE, and so names the speakers.
bool has_extensible_format(const Envelope& envelope);
/// FLAC's tag for the speakers of this audio, even if they are the usual ones.
std::string speakers_tag(const AudioFormat& format);

}  // namespace mochi
