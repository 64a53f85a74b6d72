#include "flac/decode/appended_info.h"

#include <algorithm>
#include <array>
#include <vector>

#include "base/extent.h"

namespace mochi::flac {

std::optional<AppendedInfo> read_appended_info(ByteView bytes, const StreamInfo& stated,
                                               uint64_t samples) {
  // Each form lists the places in the file that its writer meant the bytes for, in their order.
  constexpr uint64_t kBodyAt = kLongestAppendedInfo - kStreamInfoBytes;
  const std::array<std::vector<Extent>, 4> forms = {{
      {{kBodyAt + 18, 16}, {kBodyAt + 13, 5}, {kBodyAt + 4, 6}},  // MD5, length, frame sizes.
      {Extent::between(kBodyAt, kLongestAppendedInfo)},
      {Extent::between(kSignature.size(), kLongestAppendedInfo)},
      {Extent::between(0, kLongestAppendedInfo)},
  }};
  for (const std::vector<Extent>& places : forms) {
    Bytes file(kBodyAt);
    append(file, to_block(stated).body);
    size_t size = 0;
    for (const Extent& place : places) {
      if (size + place.size <= bytes.size()) {
        std::copy_n(&bytes[size], place.size, &file[place.offset]);
      }
      size += place.size;
    }
    const StreamInfo info = read_stream_info(ByteView(file).subspan(kBodyAt));
    if (size <= bytes.size() && samples > 0 && info.samples == samples &&
        info.format == stated.format) {
      return AppendedInfo{info, size};
    }
  }
  return std::nullopt;
}

}  // namespace mochi::flac
