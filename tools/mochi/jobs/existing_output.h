// Telling a whole output from one that a power cut left empty, short or with zeros for its end.
#pragma once

#include "jobs/recipe.h"

namespace mochi::cli {

enum class Wholeness : uint8_t {
  kWhole,
  kDoubtful,  ///< Only making it again will tell.
  kBroken,
};

/// Looks only at the two ends of `output`, and where needed at the end of `input`. That is a reader
/// of the caller's to spare, or null if the input cannot be read twice.
Wholeness judge_output(const fs::path& output, const Product& product, AudioReader* input,
                       StreamContext& context);

/// Whether `old` holds nothing that `fresh` does not, and less: it is shorter or has zeros for
/// some.
bool is_remnant_of(const fs::path& old, const fs::path& fresh);

/// The same, but a copy of the right size that ends as it should is not read through.
bool is_unfinished_copy(const fs::path& copy, const fs::path& original);

}  // namespace mochi::cli
