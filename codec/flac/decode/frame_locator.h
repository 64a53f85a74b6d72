// Where frames lie in a file that can seek.
#pragma once

#include <optional>

#include "base/extent.h"
#include "base/input.h"
#include "flac/syntax/frame_header.h"

namespace mochi::flac {

struct LocatedFrame {
  uint64_t offset = 0;  ///< In the file. For Ogg, that of the page in which the frame starts.
  FrameHeader header;
  size_t size = 0;  ///< In bytes, or 0 if only the header was looked at.
};

/// Finds the frames of one stream for an Input that reads them.
class FrameLocator {
 public:
  virtual ~FrameLocator() = default;

  /// From the first frame to the end of the stream. None if the file cannot seek.
  virtual std::optional<Extent> extent() = 0;
  /// The Input's offset in the file, to which it must be taken back after `first_from`. None in
  /// Ogg, where the Input has offsets of its own and searching does not move it.
  virtual std::optional<uint64_t> here() = 0;
  /// The first frame from `offset` on that starts before `limit`.
  virtual std::optional<LocatedFrame> first_from(uint64_t offset, uint64_t limit) = 0;
  /// The last frame. In Ogg it is the first of those in the last page.
  virtual std::optional<LocatedFrame> last() = 0;
  /// Makes the Input go on with the frame that was located at `offset`.
  virtual void go_to(uint64_t offset) = 0;
};

/// For native FLAC, whose frames are found by their sync codes.
class NativeLocator final : public FrameLocator {
 public:
  /// `start` is the offset of the first frame.
  NativeLocator(Input& input, uint64_t start, const AudioFormat& format)
      : input_(input), start_(start), format_(format) {}

  std::optional<Extent> extent() override;
  std::optional<uint64_t> here() override { return input_.position(); }
  std::optional<LocatedFrame> first_from(uint64_t offset, uint64_t limit) override;
  std::optional<LocatedFrame> last() override;
  void go_to(uint64_t offset) override { input_.seek(offset); }

 private:
  std::optional<LocatedFrame> next_header(ByteView bytes, size_t from) const;

  Input& input_;
  const uint64_t start_;
  const AudioFormat format_;
};

}  // namespace mochi::flac
