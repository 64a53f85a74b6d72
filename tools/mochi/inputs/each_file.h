#pragma once

#include <functional>
#include <vector>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "inputs/inputs.h"
#include "system/console.h"

namespace mochi::cli {

/// Prepares `context` for the item, calls `work`, and reports notes and errors under the item's
/// name. Returns the exit status.
int attempt_item(const Item& item, Console& console, StreamContext& context,
                 const std::function<void()>& work);

/// For verbs that only look at headers: visits the items in order, reports notes and errors, and
/// returns the highest exit status.
int for_each_file(
    const std::vector<Item>& items,
    const std::function<void(const Item&, InputFile&, Input&, StreamContext&)>& visit);

}  // namespace mochi::cli
