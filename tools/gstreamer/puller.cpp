#include "puller.h"

#include <algorithm>
#include <utility>

namespace mochi::gstreamer {
namespace {

class PadSource final : public Source {
 public:
  explicit PadSource(GstPad* sink) : sink_(sink) {
    gint64 bytes = -1;
    if (gst_pad_peer_query_duration(sink, GST_FORMAT_BYTES, &bytes) && bytes >= 0) size_ = bytes;
  }

  size_t read(std::span<uint8_t> into) override {
    const auto wanted = static_cast<guint>(std::min<size_t>(into.size(), G_MAXINT));
    GstBuffer* buffer = nullptr;
    const GstFlowReturn flow = gst_pad_pull_range(sink_, offset_, wanted, &buffer);
    if (flow == GST_FLOW_EOS) return 0;
    if (flow != GST_FLOW_OK) throw FlowStopped{flow};
    const size_t count = gst_buffer_extract(buffer, 0, into.data(), wanted);
    gst_buffer_unref(buffer);
    offset_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override { return size_; }
  void seek(uint64_t offset) override { offset_ = offset; }

 private:
  GstPad* sink_;
  std::optional<uint64_t> size_;
  uint64_t offset_ = 0;
};

/// A seek event's fields, with its places as times.
struct Seek {
  /// False if the segment would end before it starts.
  bool apply_to(GstSegment& segment) const {
    return gst_segment_do_seek(&segment, rate, GST_FORMAT_TIME, flags, start_type, start, stop_type,
                               stop, nullptr);
  }

  gdouble rate = 1;
  GstSeekFlags flags{};
  GstSeekType start_type{};
  GstSeekType stop_type{};
  gint64 start = 0;
  gint64 stop = 0;
};

/// Nothing for a seek that the element cannot do.
std::optional<Seek> parse_seek(GstEvent* event, const Output& output) {
  Seek seek;
  GstFormat format{};
  gst_event_parse_seek(event, &seek.rate, &format, &seek.flags, &seek.start_type, &seek.start,
                       &seek.stop_type, &seek.stop);
  if (seek.rate <= 0 || (seek.flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE) != 0) return std::nullopt;
  const std::optional<gint64> start = output.convert(format, seek.start, GST_FORMAT_TIME);
  const std::optional<gint64> stop = output.convert(format, seek.stop, GST_FORMAT_TIME);
  if (!start || !stop) return std::nullopt;
  seek.start = *start;
  seek.stop = *stop;
  return seek;
}

}  // namespace

bool Puller::start() {
  return gst_pad_start_task(
      sink_, [](gpointer self) { static_cast<Puller*>(self)->step(); }, this, nullptr);
}

bool Puller::stop() {
  const bool has_stopped = gst_pad_stop_task(sink_);
  decoder_.reset();
  return has_stopped;
}

void Puller::step() {
  const GstFlowReturn flow = output_.guarded([this] { return push_next_buffer(); });
  if (flow == GST_FLOW_OK) return;
  gst_pad_pause_task(sink_);
  if (flow == GST_FLOW_FLUSHING) return;
  if (flow != GST_FLOW_EOS && flow != GST_FLOW_ERROR) {
    GST_ELEMENT_FLOW_ERROR(GST_PAD_PARENT(sink_), flow);
  }
  output_.push_end();
}

GstFlowReturn Puller::push_next_buffer() {
  // Held here during the step, so that an exception, after which it is of no use, leaves none.
  std::optional<Decoder> decoder = std::exchange(decoder_, std::nullopt);
  if (!decoder) {
    source_ = std::make_unique<PadSource>(sink_);
    // A second thread decodes the next chunk while this one plays: at -8 that takes a second.
    decoder.emplace(output_.context(2), *source_);
  }
  output_.describe(*decoder);
  decoder->seek(output_.next_frame());
  const GstFlowReturn flow = output_.push_audio(*decoder);
  decoder_ = std::move(decoder);
  return flow;
}

bool Puller::seek(GstEvent* event) {
  // A refusal must come before anything is flushed, or the audio in the queues would be skipped.
  const std::optional<Seek> wanted = parse_seek(event, output_);
  GstSegment segment = output_.segment();
  if (!wanted || !wanted->apply_to(segment)) return false;
  const guint32 number = gst_event_get_seqnum(event);
  const bool flushes = (wanted->flags & GST_SEEK_FLAG_FLUSH) != 0;
  // A change of speed goes on from what is being heard, since the flush drops all after that.
  const std::optional<GstClockTime> heard =
      flushes && wanted->start_type == GST_SEEK_TYPE_NONE ? output_.heard_time() : std::nullopt;

  if (flushes) flush(gst_event_new_flush_start(), number);  // That wakes the task where it waits.
  gst_pad_pause_task(sink_);
  GST_PAD_STREAM_LOCK(sink_);
  segment = output_.segment();  // The task has moved on meanwhile.
  if (heard) segment.position = std::min(*heard, segment.position);
  wanted->apply_to(segment);
  if (flushes) flush(gst_event_new_flush_stop(TRUE), number);
  output_.start_segment(segment, number);
  start();
  GST_PAD_STREAM_UNLOCK(sink_);
  return true;
}

void Puller::flush(GstEvent* event, guint32 seek_number) {
  gst_event_set_seqnum(event, seek_number);
  gst_pad_push_event(sink_, gst_event_ref(event));
  output_.push_event(event);
}

}  // namespace mochi::gstreamer
