// A host is a kind of file that carries recovery data. It takes such a file apart, and puts it
// together again around what the data covers.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "audio/audio_stream.h"
#include "recovery/code/patchwork.h"
#include "recovery/code/piece.h"

namespace mochi::recovery {

/// What a file's own structure tells, as far as it can be followed.
struct Outline {
  /// If so, the three that are optional are given.
  bool is_whole = false;
  std::optional<StreamFormat> format;
  std::optional<Patchwork> kept;
  std::optional<Extent> audio;
  /// Where pieces may lie, if the structure is whole.
  std::vector<Extent> searched;
  /// Of the blocks or records that are marked as recovery data, with their headers.
  uint64_t carrier_bytes = 0;
  bool has_damaged_metadata = false;
};

/// All that recovery data covers.
struct Contents {
  StreamFormat format{};
  Patchwork kept;
  Patchwork audio;
};

/// Where these lie in a file. Only the audio is needed if the structure is whole.
struct Places {
  Extent audio;
  Extent kept{};
  Extent carriers{};
  bool is_for_repair = false;
};

/// Pieces lie in a row in carriers, which are blocks or records.
struct Framing {
  size_t pieces_per_carrier;
  size_t head_bytes;
  size_t tail_bytes;
};

/// A file is `before`, then every piece as `frame` gives it, then `after`.
struct Assembly {
  Patchwork before;
  std::function<Bytes(size_t index, ByteView piece)> frame;
  Patchwork after;
  /// What was damaged but not covered, and so is left out.
  std::vector<Error> losses;
};

class Host {
 public:
  virtual ~Host() = default;

  virtual Container container() const = 0;
  virtual uint64_t most_recovery_bytes() const = 0;
  virtual Framing framing(const Label& label) const = 0;
  /// Null if nothing in the file is of this kind.
  virtual std::unique_ptr<AudioReader> open_reader(Input& file, StreamContext& context) const = 0;
  /// Throws unless the checksum of each frame or record holds. It takes the quickest way to that.
  virtual void check_frames(Input& file, StreamContext& context) const = 0;

  /// Takes any bytes.
  virtual Outline outline(Input& file) const = 0;
  /// How many bytes of a file's own format differ from those in a label.
  virtual size_t count_differences(const StreamFormat& own, const StreamFormat& stored) const = 0;
  /// Whether a file's own format is too good to be the stored one after damage.
  virtual bool is_of_other_audio(const StreamFormat& own, const StreamFormat& stored) const = 0;
  /// The file with these contents and room for these pieces, and with all else that is intact in
  /// it.
  virtual Assembly assemble(Input& file, const Places& places, const Contents& contents,
                            size_t pieces, size_t piece_bytes) const = 0;
};

const Host& flac_host();
const Host& dense_host();

/// Reads to the end for the sake of the checks, and gives the length in frames.
inline uint64_t read_through(AudioReader& reader) {
  while (!reader.read(frames_per_piece(reader.description().format)).empty()) {
  }
  return reader.description().frames.value_or(0);
}

/// For the bytes that a file has lost of its tags and the like.
inline Error uncovered_loss(uint64_t byte) {
  return {ErrorKind::kDamaged,
          "damage has taken tags, pictures or padding, which recovery data does not cover",
          {.byte = byte}};
}

inline Error kept_chunks_loss() {
  return {ErrorKind::kDamaged, "the kept chunks are lost, so the original file cannot be restored"};
}

}  // namespace mochi::recovery
