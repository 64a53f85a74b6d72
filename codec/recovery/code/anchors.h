// Finds the kept chunks or the audio in a file that no longer says where they are, or from which
// bytes were cut, or into which some were put.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "recovery/code/packet.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {

/// The anchor that packet `index` of `packets` takes from a section of the message.
Anchor anchor_in(const Patchwork& section, size_t index, size_t packets);

/// Where in a file the bytes of one section of the message lie: the kept chunks, or the audio.
class SectionMap {
 public:
  /// From `offset` in the section up to the next run, the file has it `shift` bytes further on.
  struct Run {
    uint64_t offset;
    int64_t shift;
  };

  /// Searches for the anchors that `member` names, unless those at both ends confirm that the
  /// section starts at `hint`.
  SectionMap(Input& file, uint64_t size, const FoundPackets& found, Anchor PacketHead::*member,
             std::optional<uint64_t> hint);

  /// Whether any anchor was seen, and whether most were.
  bool is_seen() const { return anchors_seen_ > 0; }
  bool is_mostly_seen() const { return 2 * anchors_seen_ >= anchors_.size(); }
  /// Whether there is an anchor or a hint to go by. If not, the section is all zeros.
  bool is_known() const { return !runs_.empty(); }
  bool is_in_one_run() const { return runs_.size() <= 1; }

  Patchwork section() const;
  /// Where the byte at `offset` in the section lies in the file. That may be past the end of the
  /// file.
  uint64_t in_file(uint64_t offset) const;
  Extent extent() const { return Extent::between(in_file(0), in_file(size_)); }

 private:
  struct PlacedAnchor {
    uint64_t offset;
    Anchor bytes;
  };

  bool is_at(const PlacedAnchor& anchor, int64_t shift) const;
  std::vector<int64_t> likely_shifts() const;
  void follow(std::span<const int64_t> shifts);

  Input& file_;
  const uint64_t size_;
  std::vector<PlacedAnchor> anchors_;
  std::vector<Run> runs_;
  size_t anchors_seen_ = 0;
};

}  // namespace mochi::recovery
