#include "flac/ogg.h"

#include <algorithm>
#include <numeric>

namespace mochi::flac {
namespace {

/// Takes a page off `bytes`, and returns as much of its body as they hold.
ByteView take_page(ByteView& bytes) {
  constexpr size_t kPageHeaderBytes = 27;  // The last of them counts the segments.
  if (bytes.size() < kPageHeaderBytes || !starts_with(bytes, "OggS")) return {};
  const auto take = [&](size_t size) {
    const ByteView front = bytes.first(std::min(size, bytes.size()));
    bytes = bytes.subspan(front.size());
    return front;
  };
  const ByteView segment_sizes = take(take(kPageHeaderBytes).back());
  return take(std::accumulate(segment_sizes.begin(), segment_sizes.end(), size_t{0}));
}

}  // namespace

bool is_ogg_flac(ByteView start) {
  ByteView packet = take_page(start);
  if (starts_with(packet, kOggSkeleton)) packet = take_page(start);
  return starts_with(packet, kOggMapping);
}

}  // namespace mochi::flac
