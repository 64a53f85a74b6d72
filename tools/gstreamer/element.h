#pragma once

#include <gst/gst.h>

namespace mochi::gstreamer {

inline constexpr const char* kMediaType = "audio/x-mochi";

/// The element `mochidec`.
GType element_type();

}  // namespace mochi::gstreamer
