#pragma once

#include <gst/gst.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <optional>

#include "mochi/decoder.h"
#include "raw_audio.h"

namespace mochi::gstreamer {

/// Thrown through the library when a pad refuses, as it does during a seek.
struct FlowStopped {
  GstFlowReturn flow;
};

/// The source pad and the bus: all that leaves the element. Any thread may call `push_event`,
/// `segment`, `heard_time`, `convert` and `answer`. The rest is for whoever holds the sink pad's
/// stream lock.
class Output {
 public:
  Output(GstElement* element, GstPad* pad) : element_(element), pad_(pad) { reset(); }

  /// For a new stream.
  void reset();
  /// With the library's warnings, and any damage, going to the bus.
  Context context(unsigned threads) const;
  /// Runs `work`, and turns what it throws into a message and a flow.
  GstFlowReturn guarded(const std::function<GstFlowReturn()>& work) const;

  /// Sends the format and the tags, once.
  void describe(const Decoder& decoder);
  /// The frame at which the next buffer starts.
  uint64_t next_frame() const;
  /// Sends one buffer. GST_FLOW_EOS means that the decoder or the segment had no more.
  GstFlowReturn push_audio(Decoder& decoder);
  void push_end();
  void push_event(GstEvent* event) const { gst_pad_push_event(pad_, event); }

  GstSegment segment() const;
  void start_segment(const GstSegment& segment, guint32 seek_number);

  /// Where the sink is, which is behind the last buffer by all that the queues between hold.
  std::optional<GstClockTime> heard_time() const;
  /// Between time, frames (GST_FORMAT_DEFAULT) and bytes of raw audio, once the format is known.
  std::optional<gint64> convert(GstFormat from, gint64 value, GstFormat to) const;
  /// Whether the query succeeds, or nothing if it is for upstream: a position or length in bytes is
  /// that of the file.
  std::optional<bool> answer(GstQuery* query, bool can_seek) const;

 private:
  GstClockTime time_of(uint64_t frame) const;
  uint64_t frame_at(GstClockTime time) const;
  void push_numbered(GstEvent* event) const;
  void push_due_segment();

  GstElement* const element_;
  GstPad* const pad_;
  std::optional<RawAudio> raw_;
  GstSegment segment_;
  mutable std::mutex
      segment_mutex_;  // For changing it, and for reading it without the stream lock.
  bool is_segment_due_ = true;
  guint32 seek_number_ = GST_SEQNUM_INVALID;
  uint64_t frames_in_segment_ = 0;  // That have been sent.
  std::atomic<GstClockTime> position_ = 0;
  std::atomic<GstClockTime> duration_ = GST_CLOCK_TIME_NONE;
  // Copies from `raw_` for other threads, and 0 until there is one.
  std::atomic<gint> rate_ = 0;
  std::atomic<gint> frame_bytes_ = 0;
};

}  // namespace mochi::gstreamer
