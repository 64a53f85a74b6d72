#pragma once

#include <cstddef>
#include <vector>

#include "dense/adaptive/alphabet.h"
#include "dense/adaptive/repeats.h"
#include "dense/adaptive/settings.h"
#include "dense/rows/planes.h"

namespace mochi::dense::adaptive {

/// Neighbouring channels that are predicted from each other, with all that the decoder must be
/// told about them in advance.
struct Group {
  struct Channel {
    Alphabet alphabet;
    bool relative;  ///< The model sees its difference from the channel before.
  };

  size_t first_channel;
  std::vector<Channel> channels;
  Repeats repeats;

  size_t end_channel() const { return first_channel + channels.size(); }

  static Group analyse(const Planes& planes, size_t first_channel, const Settings& settings);
  static Group read(codes::BitReader& in, const Planes& planes, size_t first_channel,
                    const Settings& settings);
  void write(codes::BitWriter& out, int bits, const Settings& settings) const;
};

}  // namespace mochi::dense::adaptive
