#pragma once

#include "compare/comparison.h"
#include "compare/prepared_input.h"

namespace mochi::cli {

struct TrialRules {
  fs::path folder;  ///< Absolute, so that no program takes a name in it for an option or a URL.
  unsigned threads = 1;
  unsigned runs = 1;  ///< The shortest times count.
};

/// Encodes, decodes and checks. The programs work on a copy under a name of ours, so they can
/// neither harm the user's file nor be misled by its name.
Result run_trial(const Setting& setting, const PreparedInput& prepared, const TrialRules& rules);

}  // namespace mochi::cli
