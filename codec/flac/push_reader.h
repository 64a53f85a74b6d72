#pragma once

#include <memory>

#include "audio/push_reader.h"

namespace mochi::flac {

/// For native FLAC, perhaps after ID3v2 tags. Ogg is refused. Bare frames are taken if the first
/// byte starts one; to start within a frame needs StreamContext::joins_streams. With
/// StreamContext::on_damage, the header counts as in once a frame has vouched for it.
std::unique_ptr<PushReader> make_push_reader(StreamContext& context);

}  // namespace mochi::flac
