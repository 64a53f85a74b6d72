// What a track is called, and its other tags.
#pragma once

#include <string>
#include <vector>

#include "split/cuts.h"

namespace mochi::cli {

/// The tags of the `file` in which the track starts, as far as they are true of the track, and the
/// sheet's in place of any that they contradict.
std::vector<std::string> track_tags(const CueListing& listing, const Cut& cut,
                                    const std::vector<std::string>& file);

/// "NN - Title" in UTF-8, which every common file system can store as one name.
std::string track_name(const CueListing& listing, const Cut& cut,
                       const std::vector<std::string>& tags);

}  // namespace mochi::cli
