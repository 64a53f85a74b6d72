// Reed-Solomon decoding. Nothing tells beforehand which shards of the message are damaged, so the
// packets' locators find them first. They are then erasures, and the packets' parity restores them.
#pragma once

#include <vector>

#include "recovery/code/packet.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {

struct DecodedMessage {
  Patchwork message;
  /// The parts of the message that were wrong and are now right, in order.
  std::vector<Extent> corrected;
  /// Whether some column has more erasures than intact packets. Such a column is left as it was.
  bool has_failed = false;
};

/// Restores the damaged shards of `message` from the packets in `file`, and holds those shards in
/// memory. A column that has lost all its packets goes unchecked.
DecodedMessage decode_erasures(const Patchwork& message, const FoundPackets& found, Input& file);

}  // namespace mochi::recovery
