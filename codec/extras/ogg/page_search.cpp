#include "extras/ogg/page_search.h"

#include <algorithm>
#include <utility>

namespace mochi::flac {
namespace {

/// Shows `visit` the pages of ever longer tails of `span`, until it returns true for one of them.
void visit_last_pages(Input& file, const Extent& span,
                      const std::function<bool(const OggPage&)>& visit) {
  constexpr uint64_t kFirstTail = uint64_t{32} << 10;
  bool is_found = false;
  for (uint64_t tail = kFirstTail, limit = span.end(); !is_found && limit > span.offset;
       tail *= 2) {
    const uint64_t from = span.end() - std::min(tail, span.size);
    PageReader pages(file, from);
    while (const std::optional<OggPage> page = pages.next(limit)) is_found |= visit(*page);
    limit = from;
  }
}

}  // namespace

PageLocator::PageLocator(Input& file, std::optional<Extent> pages, int serial,
                         const AudioFormat& format, std::function<void(uint64_t)> go_to_page)
    : file_(file),
      pages_(pages),
      serial_(serial),
      format_(format),
      go_to_page_(std::move(go_to_page)) {}

std::optional<LocatedFrame> PageLocator::first_from(uint64_t offset, uint64_t limit) {
  PageReader pages(file_, offset);
  while (const std::optional<OggPage> page = pages.next(limit)) {
    if (const std::optional<LocatedFrame> frame = frame_in(*page)) return frame;
  }
  return std::nullopt;
}

std::optional<LocatedFrame> PageLocator::last() {
  std::optional<LocatedFrame> last;
  visit_last_pages(file_, pages_.value_or(Extent()), [&](const OggPage& page) {
    if (const std::optional<LocatedFrame> frame = frame_in(page)) last = frame;
    return last.has_value();
  });
  return last;
}

std::optional<LocatedFrame> PageLocator::frame_in(const OggPage& page) const {
  const ByteView packet = page.first_packet();
  const std::optional<FrameHeader> header = read_frame_header(packet, format_);
  if (!header || page.serial != serial_) return std::nullopt;
  return LocatedFrame{page.offset, *header, packet.size()};
}

std::optional<uint64_t> last_granule_of_sole_stream(Input& file, uint64_t start) {
  const Extent span = Extent::between(start, file.size().value_or(0));
  std::optional<OggPage> before;
  bool is_sole = true;
  const auto follows = [&](const OggPage& page) {
    if (before && page.offset <= before->offset) return true;
    is_sole &= !before || (page.serial == before->serial && page.number > before->number);
    before = page;
    return true;
  };
  // Uneven steps, so that no number of equal links falls in with them.
  for (const uint64_t percent : {0, 3, 17, 29, 47, 53, 71, 89}) {
    PageReader pages(file, start + span.size / 100 * percent);
    if (const std::optional<OggPage> page = pages.next()) follows(*page);
  }
  visit_last_pages(file, span, follows);
  if (!is_sole || !before || before->granule < 0) return std::nullopt;
  return before->granule;
}

}  // namespace mochi::flac
