// A host is a file format that can carry recovery data: FLAC or .mochi. It knows where such a file
// has its audio, its kept chunks and its packets, and how to build the file anew around them. A
// carrier is one of its metadata blocks or records that holds packets.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "audio/audio_stream.h"
#include "recovery/code/packet.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {

/// What a file's own blocks or records tell, as far as they can be followed.
struct Structure {
  /// Whether they could be followed to their end. Then `format`, `kept` and `audio` are all known.
  bool is_whole = false;
  std::optional<StoredFormat> format;
  std::optional<Patchwork> kept;  ///< The kept chunks, as the bytes that recovery data covers.
  std::optional<Extent> audio;
  /// The parts of the file in which to look for packets, if the structure is whole.
  std::vector<Extent> searched;
  /// The size of all carriers, with their headers.
  uint64_t carrier_bytes = 0;
  /// Whether tags, a picture or a cue sheet were overwritten. Recovery data does not cover those.
  bool has_damaged_metadata = false;
};

/// All that recovery data covers, and so can bring back.
struct CoveredData {
  StoredFormat format{};
  Patchwork kept;
  Patchwork audio;
};

/// Where the covered data and the carriers lie in a file. If its structure is whole, `audio` is
/// enough.
struct CoveredExtents {
  Extent audio;
  Extent kept{};
  Extent carriers{};
  /// A repair leaves out the metadata that shows damage. Protecting copies all of it as it is.
  bool is_for_repair = false;
};

/// How packets lie in carriers: so many in a row, between a carrier's header and its checksum.
struct CarrierFraming {
  size_t packets_per_carrier;
  size_t head_bytes;
  size_t tail_bytes;
};

/// A file built anew. Its bytes are `before`, then each packet as `frame` wraps it, then `after`.
struct Rebuild {
  Patchwork before;
  std::function<Bytes(size_t index, ByteView packet)> frame;
  Patchwork after;
  /// What was damaged but not covered, and so is left out.
  std::vector<Error> losses;
};

class Host {
 public:
  virtual ~Host() = default;

  virtual Container container() const = 0;
  virtual uint64_t most_recovery_bytes() const = 0;
  virtual CarrierFraming framing(const PacketLabel& label) const = 0;
  /// Null if the file has no audio in this format.
  virtual std::unique_ptr<AudioReader> open_reader(Input& file, StreamContext& context) const = 0;
  /// Throws unless the checksum of every frame or record holds. It decodes only if it has to.
  virtual void check_frames(Input& file, StreamContext& context) const = 0;

  /// The file may be damaged in any way.
  virtual Structure read_structure(Input& file) const = 0;
  /// In how many bytes the format that a file states differs from the one that its packets store.
  virtual size_t count_differences(const StoredFormat& own, const StoredFormat& stored) const = 0;
  /// Whether the file's own format describes another stream, and is not the stored one, damaged.
  virtual bool is_of_other_audio(const StoredFormat& own, const StoredFormat& stored) const = 0;
  /// Builds a file from `contents`, with room for `packets` packets, and with the tags and other
  /// uncovered parts that are intact in `file`.
  virtual Rebuild rebuild(Input& file, const CoveredExtents& places, const CoveredData& contents,
                          size_t packets, size_t packet_bytes) const = 0;
};

const Host& flac_host();
const Host& dense_host();

/// Reads to the end, so that the reader makes all its checks, and gives the length in frames.
inline uint64_t read_through(AudioReader& reader) {
  while (!reader.read(frames_per_piece(reader.description().format)).empty()) {
  }
  return reader.description().frames.value_or(0);
}

/// Names a loss of tags or the like, at `byte` of the damaged file.
inline Error uncovered_loss(uint64_t byte) {
  return {ErrorKind::kDamaged,
          "damage has taken tags, pictures or padding, which recovery data does not cover",
          {.byte = byte}};
}

inline Error kept_chunks_loss() {
  return {ErrorKind::kDamaged, "the kept chunks are lost, so the original file cannot be restored"};
}

}  // namespace mochi::recovery
