#pragma once

#include <memory>

#include "audio/push_reader.h"

namespace mochi::flac {

/// For native FLAC, perhaps after ID3v2 tags or joined mid-way. Ogg is refused. With
/// StreamContext::on_damage, the header counts as in once a frame has vouched for it.
std::unique_ptr<PushReader> make_push_reader(StreamContext& context);

}  // namespace mochi::flac
