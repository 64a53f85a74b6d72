// NIST SPHERE, VOC and the other rare containers of PCM that libsndfile handles for us.
#pragma once

#include <span>

#include "containers/containers.h"

namespace mochi::containers {

/// libsndfile's numbers for its major formats, so that files are known without it too.
inline constexpr int kSndfilePaf = 0x05'0000;
inline constexpr int kSndfileSvx = 0x06'0000;
inline constexpr int kSndfileNist = 0x07'0000;
inline constexpr int kSndfileVoc = 0x08'0000;
inline constexpr int kSndfileIrcam = 0x0A'0000;
inline constexpr int kSndfileMat5 = 0x0D'0000;
inline constexpr int kSndfilePvf = 0x0E'0000;
inline constexpr int kSndfileAvr = 0x12'0000;
inline constexpr int kSndfileWve = 0x19'0000;

struct SndfileKind {
  int type;  ///< libsndfile's major format.
  std::string_view name;
  std::string_view extension;
  std::string_view magic;
  size_t magic_offset = 0;
};

/// A type has a row for each of its extensions and magics, the usual ones first.
std::span<const SndfileKind> sndfile_kinds();

/// Recognises a file by mochi's own table, so that libsndfile never guesses or uses its FLAC and
/// lossy codecs.
const SndfileKind* sndfile_kind_of(ByteView start);

// These two are implemented in extras/sndfile/.

/// The file of this kind starts `prefix` bytes ahead in `input`.
std::unique_ptr<AudioReader> open_sndfile_reader(Input& input, uint64_t prefix,
                                                 const SndfileKind& kind,
                                                 const ReadOptions& options,
                                                 StreamContext& context);

std::unique_ptr<AudioWriter> make_sndfile_writer(Sink& sink, const AudioFormat& format, int type);

}  // namespace mochi::containers
