// An encoder learns the length and the MD5 last, and goes back to put them into STREAMINFO. One
// that writes to a pipe, and does not notice that it cannot go back, appends them instead.
#pragma once

#include <optional>

#include "flac/syntax/stream_header.h"

namespace mochi::flac {

inline constexpr size_t kShortestAppendedInfo = 27;
inline constexpr size_t kLongestAppendedInfo =
    kSignature.size() + kBlockHeaderBytes + kStreamInfoBytes;

struct AppendedInfo {
  StreamInfo info;
  size_t size = 0;  ///< In bytes.
};

/// Reads what `bytes`, which follow a frame, would have made of `stated`. They count as such a
/// patch only if they give the format of `stated` and a length of just `samples`.
std::optional<AppendedInfo> read_appended_info(ByteView bytes, const StreamInfo& stated,
                                               uint64_t samples);

}  // namespace mochi::flac
