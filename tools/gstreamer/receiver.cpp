#include "receiver.h"

namespace mochi::gstreamer {

GstFlowReturn Receiver::take(GstBuffer* buffer) {
  GstMapInfo bytes;
  GstFlowReturn flow = GST_FLOW_ERROR;
  if (gst_buffer_map(buffer, &bytes, GST_MAP_READ)) {
    flow = output_.guarded([&] {
      decoder().feed({bytes.data, bytes.size});
      return push_what_is_complete();
    });
    gst_buffer_unmap(buffer, &bytes);
  }
  gst_buffer_unref(buffer);
  return flow;
}

bool Receiver::consumes(GstEvent* event) {
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_EOS:
      output_.guarded([this] {
        decoder().finish();
        return push_what_is_complete();
      });
      return false;
    case GST_EVENT_FLUSH_STOP:
      reset();
      output_.reset();
      return false;
    case GST_EVENT_STREAM_START:
      reset();
      output_.reset();
      return true;
    // These describe the bytes, not the audio.
    case GST_EVENT_CAPS:
    case GST_EVENT_SEGMENT:
    case GST_EVENT_TAG: return true;
    default: return false;
  }
}

PushDecoder& Receiver::decoder() {
  return decoder_ ? *decoder_ : decoder_.emplace(output_.context(1));
}

GstFlowReturn Receiver::push_what_is_complete() {
  if (decoder().format().rate == 0) return GST_FLOW_OK;
  output_.describe(decoder());
  for (uint64_t before = output_.next_frame();; before = output_.next_frame()) {
    const GstFlowReturn flow = output_.push_audio(decoder());
    if (output_.next_frame() == before) return GST_FLOW_OK;  // More bytes are needed.
    if (flow != GST_FLOW_OK) return flow;
  }
}

}  // namespace mochi::gstreamer
