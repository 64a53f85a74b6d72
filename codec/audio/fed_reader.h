#pragma once

#include <functional>
#include <memory>

#include "audio/push_reader.h"
#include "base/input.h"

namespace mochi {

/// What a format supplies so that its ordinary reader can serve as a PushReader. Once open, that
/// reader must cope with an Input that runs short while it `expects_more`: it gives no audio then,
/// and reports no damage.
struct PushFormat {
  /// Scans a separate copy of the stream's start, and says whether enough of the header has arrived
  /// for `open` to succeed or to fail for good.
  std::function<bool(Input&)> scout_header;
  std::function<std::unique_ptr<AudioReader>(Input&)> open;
};

std::unique_ptr<PushReader> make_fed_reader(PushFormat format);

}  // namespace mochi
