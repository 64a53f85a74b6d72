#include "extras/ogg/pages.h"

#include <algorithm>
#include <new>

namespace mochi::flac {
namespace {

/// A segment of this size does not end its packet.
constexpr uint8_t kFullSegment = 255;
constexpr size_t kSegmentSizesAt = 27;

/// Takes the segments of one packet off `sizes`, and returns their sum.
size_t take_packet(ByteView& sizes) {
  size_t sum = 0;
  for (bool goes_on = true; goes_on && !sizes.empty(); sizes = sizes.subspan(1)) {
    sum += sizes.front();
    goes_on = sizes.front() == kFullSegment;
  }
  return sum;
}

}  // namespace

bool OggPage::ends_within_packet() const {
  return segment_sizes.empty() ? continues_packet : segment_sizes.back() == kFullSegment;
}

size_t OggPage::continued_bytes() const {
  ByteView sizes = segment_sizes;
  return continues_packet ? take_packet(sizes) : 0;
}

ByteView OggPage::first_packet() const {
  ByteView sizes = segment_sizes;
  const size_t start = continues_packet ? take_packet(sizes) : 0;
  return body.subspan(start, take_packet(sizes));
}

PageReader::PageReader(Input& input, uint64_t offset)
    : input_(input), position_(offset), read_to_(offset) {
  ogg_sync_init(&sync_);
}

PageReader::~PageReader() { ogg_sync_clear(&sync_); }

std::optional<OggPage> PageReader::next(uint64_t limit) {
  while (position_ < limit) {
    ogg_page page;
    const long size = ogg_sync_pageseek(&sync_, &page);  // Negative for bytes that are no page.
    if (size == 0 && !feed()) break;
    position_ += size < 0 ? -size : size;
    if (size <= 0) continue;
    return OggPage{.offset = position_ - size,
                   .serial = ogg_page_serialno(&page),
                   .number = ogg_page_pageno(&page),
                   .granule = ogg_page_granulepos(&page),
                   .begins_stream = ogg_page_bos(&page) != 0,
                   .ends_stream = ogg_page_eos(&page) != 0,
                   .continues_packet = ogg_page_continued(&page) != 0,
                   .segment_sizes = ByteView(page.header, page.header_len).subspan(kSegmentSizesAt),
                   .body = ByteView(page.body, page.body_len),
                   .whole = page};
  }
  return std::nullopt;
}

void PageReader::seek(uint64_t offset) {
  ogg_sync_reset(&sync_);
  position_ = read_to_ = offset;
}

bool PageReader::feed() {
  constexpr size_t kLargestPiece = size_t{64} << 10;
  input_.seek(read_to_);
  if (input_.at_end()) return false;
  const size_t size = std::min(input_.buffered().size(), kLargestPiece);
  auto* room = reinterpret_cast<uint8_t*>(ogg_sync_buffer(&sync_, static_cast<long>(size)));
  if (room == nullptr) throw std::bad_alloc();
  read_to_ += input_.read({room, size});
  ogg_sync_wrote(&sync_, static_cast<long>(size));
  return true;
}

}  // namespace mochi::flac
