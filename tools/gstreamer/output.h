#pragma once

#include <gst/gst.h>

#include <atomic>
#include <functional>
#include <optional>

#include "mochi/decoder.h"
#include "raw_audio.h"

namespace mochi::gstreamer {

/// Thrown through the library when a pad refuses, as it does during a seek.
struct FlowStopped {
  GstFlowReturn flow;
};

/// The source pad and the bus: all that leaves the element. Apart from `answer` and `push_event`,
/// it is for whoever holds the sink pad's stream lock.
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

  /// Any thread may ask for the length, the position, and whether it can seek.
  bool answer(GstQuery* query, bool can_seek) const;

 private:
  GstClockTime time_of(uint64_t frame) const;
  uint64_t frame_at(GstClockTime time) const;
  void push_numbered(GstEvent* event) const;
  void push_due_segment();

  GstElement* const element_;
  GstPad* const pad_;
  std::optional<RawAudio> raw_;
  GstSegment segment_;
  bool is_segment_due_ = true;
  guint32 seek_number_ = GST_SEQNUM_INVALID;
  uint64_t frames_in_segment_ = 0;  // That have been sent.
  std::atomic<GstClockTime> position_ = 0;
  std::atomic<GstClockTime> duration_ = GST_CLOCK_TIME_NONE;
};

}  // namespace mochi::gstreamer
