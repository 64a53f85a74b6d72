// All that mochi asks of TagLib. A C++ library cannot be imported function by function, so this
// folder is a small shared library of its own, with one C function. It calls nothing of the core.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "containers/tags/id3_keys.h"

namespace mochi::containers {

/// TagLib 1.x fills its static tables on first use without a lock, so only one thread at a time
/// may be in these. Each `frame` is whole, with its header.
struct TagLibCalls {
  /// Of a frame of ID3v2.`version`. Unless it `is_utf16`, text comes in the frame's own bytes.
  std::vector<Id3Field> (*fields_of)(ByteView frame, unsigned version, bool is_utf16);
  /// The usual frame of version 2.4 for a key.
  Bytes (*frame_for)(const std::string& key, const std::vector<std::string_view>& values);
  /// The body of a frame of version 2.4, inflated if it is compressed.
  Bytes (*body_of)(ByteView frame);
  std::string (*genre)(uint8_t number);
};

}  // namespace mochi::containers

extern "C" const mochi::containers::TagLibCalls* mochi_taglib_calls();
