// A plain, slow decoder of whole .mochi files. It follows docs/format.md and the pages that it
// links to, part by part and with their names, and shares no code with codec/.
#pragma once

#include <string>

#include "reference/original.h"

namespace mochi::reference {

struct FlacBlock {
  int type;
  Octets body;
};

struct File {
  Start start;
  Octets audio;  ///< Laid out as for the hash.
  std::vector<std::string> tags;
  std::vector<FlacBlock> blocks;
  std::optional<Envelope> envelope;
};

/// Throws Invalid or TooNew.
File decode_file(OctetView bytes);

}  // namespace mochi::reference
