// Showing, by reading it back, that an output can take the place of its input.
#pragma once

#include "jobs/job_context.h"

namespace mochi::cli {

struct OutputVerifier {
  const Item& item;
  const JobContext& job_context;
  fs::path output;
  Container container;  ///< The output's.

  /// Throws unless the output has the audio and the metadata that the recipe takes from the input.
  void require_same_contents() const;

  /// Why a sound output is still no reason to delete the input, if so. Throws if it is not sound.
  std::optional<Error> obstacle_to_deletion(const AudioReader& input) const;
};

}  // namespace mochi::cli
