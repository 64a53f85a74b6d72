#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "api/formats/flac_tuning.h"
#include "audio/audio_stream.h"
#include "metadata/cue_sheet.h"

namespace mochi::cli::flac_compat {

/// The sum of the -S options.
class SeekPoints {
 public:
  /// SAMPLE, X for a placeholder, COUNTx or SECONDSs; or "-", which is `clear`.
  void add(std::string_view text);
  /// Drops the points so far, and the default ones.
  void clear();
  void leave_out_cues() { follows_cues_ = false; }

  /// Nothing if the encoder's own table will do. `cues` may have no tracks.
  std::optional<SeekPlan> plan(const Description& description, const CueSheet& cues) const;

 private:
  bool is_default_ = true;
  bool follows_cues_ = true;
  SeekPlan fixed_;
  std::vector<uint64_t> counts_;
  std::vector<double> intervals_;  // In seconds.
};

}  // namespace mochi::cli::flac_compat
