// Telling a whole output from one that a power cut left empty, short or with zeros for its end.
#pragma once

#include "api/engine/transcode.h"

namespace mochi {

enum class Wholeness : uint8_t {
  kWhole,
  kDoubtful,  ///< Only making it again will tell.
  kBroken,
};

/// Whether `output` is a finished file of the transcode's target. It looks only at the two ends of
/// that file, and where needed at the end of `input`, which is a spare reader of the transcode's
/// input, or null if there can be none.
Wholeness judge_output(Input& output, const Transcode& transcode, AudioReader* input,
                       StreamContext& context);

/// Whether `old` holds nothing that `fresh` does not, and less: it is shorter or has zeros for
/// some.
bool is_remnant_of(Input& old, Input& fresh);

/// The same, but a copy of the right size that ends as it should is not read through.
bool is_unfinished_copy(Input& copy, Input& original);

}  // namespace mochi
