#pragma once

#include <gst/gst.h>

#include <optional>

#include "output.h"

namespace mochi::gstreamer {

/// Plays a stream that cannot seek: upstream pushes the bytes, and each chunk goes on once it is
/// in.
class Receiver {
 public:
  explicit Receiver(Output& output) : output_(output) {}

  /// For a new stream.
  void reset() { decoder_.reset(); }
  GstFlowReturn take(GstBuffer* buffer);
  /// Whether an event from upstream ends here, having had its effect.
  bool consumes(GstEvent* event);

 private:
  PushDecoder& decoder();
  GstFlowReturn push_what_is_complete();

  Output& output_;
  std::optional<PushDecoder> decoder_;
};

}  // namespace mochi::gstreamer
