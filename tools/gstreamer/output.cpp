#include "output.h"

#include <gst/tag/tag.h>

#include <algorithm>
#include <memory>
#include <utility>

namespace mochi::gstreamer {
namespace {

constexpr uint64_t kFramesPerBuffer = 4096;

GstTagList* tags_of(const Decoder& decoder) {
  const FileInfo info = decoder.info();
  GstTagList* const list = gst_tag_list_new(GST_TAG_AUDIO_CODEC, "mochi lossless audio", nullptr);
  for (const std::string& tag : decoder.tags()) {
    const size_t equals = tag.find('=');
    if (equals == std::string::npos || !g_utf8_validate(tag.c_str(), -1, nullptr)) continue;
    if (equals > 0 && tag[equals + 1] != '\0') {
      gst_vorbis_tag_add(list, tag.substr(0, equals).c_str(), &tag[equals + 1]);
    }
  }
  for (const Picture& picture : info.pictures) {
    if (picture.data.empty()) continue;
    gst_tag_list_add_id3_image(list, picture.data.data(), picture.data.size(), picture.type);
  }
  gst_tag_list_set_scope(list, GST_TAG_SCOPE_GLOBAL);
  return list;
}

void warn(GstElement* element, const std::string& text) {
  gst_element_message_full(element, GST_MESSAGE_WARNING, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
                           g_strdup(text.c_str()), nullptr, __FILE__, GST_FUNCTION, __LINE__);
}

}  // namespace

void Output::reset() {
  raw_.reset();
  GstSegment whole;
  gst_segment_init(&whole, GST_FORMAT_TIME);
  start_segment(whole, GST_SEQNUM_INVALID);
  duration_ = GST_CLOCK_TIME_NONE;
  rate_ = frame_bytes_ = 0;
}

Context Output::context(unsigned threads) const {
  return Context(threads)
      .on_warning([element = element_](const std::string& text) { warn(element, text); })
      .on_damage([element = element_](const Error& error, uint64_t silenced_frames) {
        const std::string remedy = "; " + std::to_string(silenced_frames) + " frames are silenced";
        warn(element,
             "The file is damaged: " + (error.what() + (silenced_frames > 0 ? remedy : "")));
      });
}

GstFlowReturn Output::guarded(const std::function<GstFlowReturn()>& work) const {
  try {
    return work();
  } catch (const FlowStopped& stopped) {
    return stopped.flow;
  } catch (const std::exception& error) {
    gst_element_message_full(element_, GST_MESSAGE_ERROR, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
                             g_strdup(error.what()), nullptr, __FILE__, GST_FUNCTION, __LINE__);
    return GST_FLOW_ERROR;
  }
}

void Output::describe(const Decoder& decoder) {
  if (!raw_) {
    raw_.emplace(decoder.format());
    rate_ = raw_->info().rate;
    frame_bytes_ = raw_->info().bpf;
    if (raw_->has_guessed_speakers()) {
      warn(element_, "The file does not name a speaker for every channel, so some are guessed");
    }
    gchar* const id = gst_pad_create_stream_id(pad_, element_, nullptr);
    GstEvent* const start = gst_event_new_stream_start(id);
    g_free(id);
    gst_event_set_group_id(start, gst_util_group_id_next());
    push_event(start);
    GstCaps* const caps = gst_audio_info_to_caps(&raw_->info());
    push_event(gst_event_new_caps(caps));
    gst_caps_unref(caps);
    push_due_segment();
    push_event(gst_event_new_tag(tags_of(decoder)));
  }
  const std::optional<uint64_t> frames = decoder.frames();
  if (frames && duration_.exchange(time_of(*frames)) != time_of(*frames)) {
    gst_element_post_message(element_, gst_message_new_duration_changed(GST_OBJECT(element_)));
  }
}

uint64_t Output::next_frame() const { return frame_at(segment_.start) + frames_in_segment_; }

GstFlowReturn Output::push_audio(Decoder& decoder) {
  push_due_segment();
  const uint64_t first = next_frame();
  const uint64_t end =
      GST_CLOCK_TIME_IS_VALID(segment_.stop) ? frame_at(segment_.stop) : UINT64_MAX;
  const size_t wanted = std::min(kFramesPerBuffer, end - std::min(end, first));
  const size_t frame_bytes = raw_.value().info().bpf;
  std::unique_ptr<void, decltype(&g_free)> memory(g_malloc(wanted * frame_bytes), g_free);
  const size_t frames = raw_.value().read(decoder, memory.get(), wanted);
  if (frames == 0) return GST_FLOW_EOS;

  GstBuffer* const buffer = gst_buffer_new_wrapped(memory.release(), frames * frame_bytes);
  if (frames_in_segment_ == 0) GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
  frames_in_segment_ += frames;
  position_ = time_of(first + frames);
  GST_BUFFER_PTS(buffer) = time_of(first);
  GST_BUFFER_DURATION(buffer) = position_ - time_of(first);
  GST_BUFFER_OFFSET(buffer) = first;
  GST_BUFFER_OFFSET_END(buffer) = first + frames;
  return gst_pad_push(pad_, buffer);
}

void Output::push_end() {
  if ((segment_.flags & GST_SEGMENT_FLAG_SEGMENT) == 0) return push_numbered(gst_event_new_eos());
  const auto end = static_cast<gint64>(position_.load());
  GstMessage* const done = gst_message_new_segment_done(GST_OBJECT(element_), GST_FORMAT_TIME, end);
  gst_message_set_seqnum(done, seek_number_);
  gst_element_post_message(element_, done);
  push_numbered(gst_event_new_segment_done(GST_FORMAT_TIME, end));
}

GstSegment Output::segment() const {
  const std::lock_guard lock(segment_mutex_);
  GstSegment current = segment_;
  current.position = position_;
  current.duration = duration_;
  return current;
}

void Output::start_segment(const GstSegment& segment, guint32 seek_number) {
  const std::lock_guard lock(segment_mutex_);
  segment_ = segment;
  // A seek that keeps its place leaves the old start, and the time since then in `offset`. Here
  // every segment starts at its first buffer, and the offset would count that time again.
  segment_.position = std::min(segment.position, segment.stop);
  segment_.start = segment_.time = segment_.position;
  segment_.offset = 0;
  seek_number_ = seek_number;
  is_segment_due_ = true;
  frames_in_segment_ = 0;
  position_ = segment_.position;
}

std::optional<GstClockTime> Output::heard_time() const {
  gint64 time = -1;
  if (!gst_pad_peer_query_position(pad_, GST_FORMAT_TIME, &time) || time < 0) return std::nullopt;
  return time;
}

std::optional<gint64> Output::convert(GstFormat from, gint64 value, GstFormat to) const {
  if (from == to || value == -1) return value;
  const gint64 rate = rate_;
  const gint64 frame_bytes = frame_bytes_;
  const auto units_per_second = [&](GstFormat format) -> gint64 {
    if (format == GST_FORMAT_TIME) return GST_SECOND;
    if (format == GST_FORMAT_DEFAULT) return rate;
    return format == GST_FORMAT_BYTES ? rate * frame_bytes : 0;
  };
  if (units_per_second(from) == 0 || units_per_second(to) == 0) return std::nullopt;
  // Bytes come in whole frames, and a seek from the end counts backwards.
  const gint64 step = to == GST_FORMAT_BYTES ? frame_bytes : 1;
  const uint64_t magnitude = value < 0 ? 0 - static_cast<uint64_t>(value) : value;
  const uint64_t steps =
      gst_util_uint64_scale_round(magnitude, units_per_second(to) / step, units_per_second(from));
  if (steps > static_cast<uint64_t>(G_MAXINT64 / step)) return std::nullopt;
  return static_cast<gint64>(steps) * (value < 0 ? -step : step);
}

std::optional<bool> Output::answer(GstQuery* query, bool can_seek) const {
  GstFormat format = GST_FORMAT_UNDEFINED;
  const auto in_format = [&](GstClockTime time) {
    return convert(GST_FORMAT_TIME, static_cast<gint64>(time), format).value_or(-1);
  };
  switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_DURATION: {
      gst_query_parse_duration(query, &format, nullptr);
      const gint64 duration = in_format(duration_);
      if (format == GST_FORMAT_BYTES || duration < 0) return std::nullopt;
      gst_query_set_duration(query, format, duration);
      return true;
    }
    case GST_QUERY_POSITION: {
      gst_query_parse_position(query, &format, nullptr);
      if (format == GST_FORMAT_BYTES) return std::nullopt;
      // When a percentage is refused, the sink works it out from the time that is being heard.
      const gint64 position = in_format(position_);
      gst_query_set_position(query, format, position);
      return position >= 0;
    }
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
      gst_query_set_seeking(query, format, can_seek && in_format(0) == 0, 0, in_format(duration_));
      return true;
    case GST_QUERY_CONVERT: {
      GstFormat from = GST_FORMAT_UNDEFINED;
      gint64 value = 0;
      gst_query_parse_convert(query, &from, &value, &format, nullptr);
      const std::optional<gint64> converted = convert(from, value, format);
      if (converted) gst_query_set_convert(query, from, value, format, *converted);
      return converted.has_value();
    }
    default: return std::nullopt;
  }
}

// Both round to the nearest, so that a frame's time leads back to that frame.

GstClockTime Output::time_of(uint64_t frame) const {
  return gst_util_uint64_scale_int_round(frame, GST_SECOND, raw_.value().info().rate);
}

uint64_t Output::frame_at(GstClockTime time) const {
  return gst_util_uint64_scale_int_round(time, raw_.value().info().rate, GST_SECOND);
}

/// What follows from a seek has that seek's number.
void Output::push_numbered(GstEvent* event) const {
  if (seek_number_ != GST_SEQNUM_INVALID) gst_event_set_seqnum(event, seek_number_);
  push_event(event);
}

void Output::push_due_segment() {
  if (std::exchange(is_segment_due_, false)) push_numbered(gst_event_new_segment(&segment_));
}

}  // namespace mochi::gstreamer
