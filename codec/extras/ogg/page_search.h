// Finding things in an Ogg file that can seek, without reading all of it.
#pragma once

#include <functional>
#include <optional>

#include "base/extent.h"
#include "extras/ogg/pages.h"
#include "flac/decode/frame_locator.h"

namespace mochi::flac {

/// Locates the frames of one FLAC stream by the pages in which they start.
class PageLocator final : public FrameLocator {
 public:
  /// `pages` runs from the stream's first page of audio to its end, or is none if the file cannot
  /// seek. `go_to_page` makes the stream's reader go on at the first packet that begins in a page.
  PageLocator(Input& file, std::optional<Extent> pages, int serial, const AudioFormat& format,
              std::function<void(uint64_t offset)> go_to_page);

  std::optional<Extent> extent() override { return pages_; }
  std::optional<uint64_t> here() override { return std::nullopt; }
  std::optional<LocatedFrame> first_from(uint64_t offset, uint64_t limit) override;
  std::optional<LocatedFrame> last() override;
  void go_to(uint64_t offset) override { go_to_page_(offset); }

 private:
  std::optional<LocatedFrame> frame_in(const OggPage& page) const;

  Input& file_;
  const std::optional<Extent> pages_;
  const int serial_;
  const AudioFormat format_;
  const std::function<void(uint64_t)> go_to_page_;
};

/// The last granule position in `file` from `start` on, if the pages at a few places all have one
/// serial number and rising page numbers. A chain of one stream with itself has a single serial
/// number, but fails the second test.
std::optional<uint64_t> last_granule_of_sole_stream(Input& file, uint64_t start);

}  // namespace mochi::flac
