#pragma once

#include <gst/gst.h>

#include <memory>
#include <optional>

#include "output.h"

namespace mochi::gstreamer {

/// Plays a file: a task on the sink pad pulls the bytes that it needs, from wherever they are.
class Puller {
 public:
  Puller(GstPad* sink, Output& output) : sink_(sink), output_(output) {}

  bool start();
  bool stop();
  bool seek(GstEvent* event);

 private:
  void step();
  GstFlowReturn push_next_buffer();
  void flush(GstEvent* event, guint32 seek_number);

  GstPad* const sink_;
  Output& output_;
  std::unique_ptr<Source> source_;
  std::optional<Decoder> decoder_;
};

}  // namespace mochi::gstreamer
