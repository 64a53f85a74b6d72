#pragma once

#include <functional>
#include <memory>

#include "audio/push_reader.h"
#include "base/input.h"

namespace mochi {

/// What a format supplies to have its ordinary reader serve as a PushReader. That reader must give
/// no audio, and judge nothing, where its Input is short and `expects_more`; only opening need not.
struct PushFormat {
  /// Goes on through its own copy of the stream's start, and says whether enough is in for `open`
  /// to succeed or to fail for good.
  std::function<bool(Input&)> scout_header;
  std::function<std::unique_ptr<AudioReader>(Input&)> open;
};

std::unique_ptr<PushReader> make_fed_reader(PushFormat format);

}  // namespace mochi
