#pragma once

#include <functional>
#include <vector>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "jobs/inputs.h"

namespace mochi::cli {

/// For verbs that only look at headers: visits the items in order, reports notes and errors, and
/// returns the highest exit status.
int for_each_file(
    const std::vector<Item>& items,
    const std::function<void(const Item&, InputFile&, Input&, StreamContext&)>& visit);

}  // namespace mochi::cli
