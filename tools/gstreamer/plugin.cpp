// Tells GStreamer how to know a .mochi file, and what plays it.
#include <gst/gst.h>

#include <cstring>

#include "element.h"

namespace mochi::gstreamer {
namespace {

void find_type(GstTypeFind* find, gpointer /*user*/) {
  const guint8* const start = gst_type_find_peek(find, 0, 4);
  if (start == nullptr || std::memcmp(start, "moCh", 4) != 0) return;
  gst_type_find_suggest_empty_simple(find, GST_TYPE_FIND_MAXIMUM, kMediaType);
}

gboolean register_features(GstPlugin* plugin) {
  GstCaps* const caps = gst_caps_new_empty_simple(kMediaType);
  const bool finds = gst_type_find_register(plugin, kMediaType, GST_RANK_PRIMARY, find_type,
                                            "mochi", caps, nullptr, nullptr);
  gst_caps_unref(caps);
  return finds && gst_element_register(plugin, "mochidec", GST_RANK_PRIMARY, element_type());
}

}  // namespace
}  // namespace mochi::gstreamer

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, mochi, "Plays .mochi lossless audio",
                  mochi::gstreamer::register_features, MOCHI_VERSION, GST_LICENSE_UNKNOWN, "mochi",
                  "mochi")
