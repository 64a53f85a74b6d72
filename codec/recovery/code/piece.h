// Recovery data comes in pieces. Each says what it belongs to and has its own checksum, so it can
// be found and used whatever has become of the file around it.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "audio/envelope.h"
#include "base/extent.h"
#include "base/input.h"
#include "recovery/code/layout.h"

namespace mochi::recovery {

/// What it takes to write the start and end of the stream again; each kind of file has its own.
using StreamFormat = std::array<uint8_t, 41>;

/// What all pieces of one file say alike.
struct Label {
  Container container = Container::kFlac;
  Layout layout;
  StreamFormat format{};
};

/// Eight bytes from a known place in the kept chunks or the audio, by which those are found again.
using Anchor = uint64_t;
/// Two checks of the checksums of a column's cells, which tell the cells that have changed.
using Locators = std::array<uint32_t, 2>;

/// All of a piece but its label and its parity.
struct PieceHead {
  size_t index = 0;
  Anchor kept_anchor = 0;
  Anchor audio_anchor = 0;
  Locators locators{};
};

Bytes write_piece(const Label& label, const PieceHead& head, ByteView parity);

struct FoundPiece {
  PieceHead head;
  uint64_t offset = 0;

  uint64_t parity_offset() const;
};

/// The intact pieces in a file, by ascending index. There is at least one.
struct FoundPieces {
  Label label;
  std::vector<FoundPiece> pieces;
};

/// Searches `extents`, which ascend, in linear time. Of several labels, the commonest wins.
std::optional<FoundPieces> find_pieces(Input& file, std::span<const Extent> extents);

}  // namespace mochi::recovery
