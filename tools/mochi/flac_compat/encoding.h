#pragma once

#include <map>
#include <mutex>
#include <set>

#include "flac_compat/options/request.h"

namespace mochi::cli::flac_compat {

/// The recipe for encoding as flac does.
class Encoding {
 public:
  explicit Encoding(const Request& request);

  /// Returns the status of the batch.
  int run();

 private:
  std::unique_ptr<AudioReader> open(Input& input, const Item& item, StreamContext& context) const;
  bool had_checksums(const Item& item) const;
  void warn_of_metadata(const Description& description, StreamContext& context) const;
  void revise(Description& description) const;
  CueSheet cue_sheet_for(const Description& description) const;
  Target target_for(const Description& description, const Item& item) const;
  TranscodeRequest plan(const AudioReader& reader, const Item& item, StreamContext& context) const;
  int store_album_gain(std::vector<Item> items) const;

  const Request& request_;
  std::string cue_text_;
  std::map<fs::path, uint32_t> ogg_serials_;                    // By input.
  std::vector<std::shared_ptr<const LoudnessMeter>> loudness_;  // Of each input.
  mutable std::mutex mutex_;
  // Inputs whose kept chunks came with a block of checksums.
  mutable std::set<fs::path> inputs_with_checksums_;
};

}  // namespace mochi::cli::flac_compat
