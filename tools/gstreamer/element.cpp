// The element as GObject sees it: two pads, whose calls go to a Puller or a Receiver.
#include "element.h"

#include "puller.h"
#include "receiver.h"

namespace mochi::gstreamer {
namespace {

struct Parts {
  Parts(GstElement* element, GstPad* sink, GstPad* source)
      : output(element, source), puller(sink, output), receiver(output) {}

  Output output;
  Puller puller;
  Receiver receiver;
};

struct MochiDec {
  GstElement element;
  GstPad* sink;
  Parts* parts;
};

struct MochiDecClass {
  GstElementClass element_class;
};

G_DEFINE_TYPE(MochiDec, mochi_dec, GST_TYPE_ELEMENT)  // NOLINT: GLib's macro casts freely.

MochiDec& self_of(gpointer object) { return *static_cast<MochiDec*>(object); }
Parts& parts_of(gpointer object) { return *self_of(object).parts; }
bool is_pulling(gpointer object) { return GST_PAD_MODE(self_of(object).sink) == GST_PAD_MODE_PULL; }

/// Pulls if upstream lets us read anywhere, as only that allows seeking.
gboolean activate(GstPad* sink, GstObject* /*element*/) {
  GstQuery* const query = gst_query_new_scheduling();
  const bool can_pull = gst_pad_peer_query(sink, query) &&
                        gst_query_has_scheduling_mode_with_flags(query, GST_PAD_MODE_PULL,
                                                                 GST_SCHEDULING_FLAG_SEEKABLE);
  gst_query_unref(query);
  return gst_pad_activate_mode(sink, can_pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
}

gboolean activate_mode(GstPad* /*sink*/, GstObject* element, GstPadMode mode, gboolean is_active) {
  Parts& parts = parts_of(element);
  if (is_active) parts.output.reset();
  if (mode == GST_PAD_MODE_PULL) return is_active ? parts.puller.start() : parts.puller.stop();
  if (is_active) parts.receiver.reset();
  return TRUE;
}

GstFlowReturn on_buffer(GstPad* /*sink*/, GstObject* element, GstBuffer* buffer) {
  return parts_of(element).receiver.take(buffer);
}

gboolean on_sink_event(GstPad* sink, GstObject* element, GstEvent* event) {
  if (is_pulling(element) || parts_of(element).receiver.consumes(event)) {
    gst_event_unref(event);
    return TRUE;
  }
  return gst_pad_event_default(sink, element, event);
}

gboolean on_source_event(GstPad* source, GstObject* element, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return gst_pad_event_default(source, element, event);
  const bool has_moved = is_pulling(element) && parts_of(element).puller.seek(event);
  gst_event_unref(event);
  return has_moved;
}

gboolean on_source_query(GstPad* source, GstObject* element, GstQuery* query) {
  const std::optional<bool> answer = parts_of(element).output.answer(query, is_pulling(element));
  return answer ? *answer : gst_pad_query_default(source, element, query);
}

void add_pad_template(GstElementClass* type, const char* name, GstPadDirection direction,
                      const char* caps_text) {
  GstCaps* const caps = gst_caps_from_string(caps_text);
  gst_element_class_add_pad_template(type,
                                     gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps));
  gst_caps_unref(caps);
}

void mochi_dec_class_init(MochiDecClass* type) {
  GstElementClass* const element = &type->element_class;
  // As a demuxer, like the element for WAV: playbin3 lets no decoder pull, and so none could seek.
  gst_element_class_set_static_metadata(element, "mochi audio decoder", "Codec/Demuxer/Audio",
                                        "Decodes .mochi lossless audio", "The mochi maintainers");
  add_pad_template(element, "sink", GST_PAD_SINK, kMediaType);
  // If this said raw audio, decodebin would link the pad only once we run, and perhaps too late.
  // Not knowing what comes, it links when we announce the format, before we go on.
  add_pad_template(element, "src", GST_PAD_SRC, "ANY");
  G_OBJECT_CLASS(type)->finalize = [](GObject* object) {
    delete self_of(object).parts;
    G_OBJECT_CLASS(mochi_dec_parent_class)->finalize(object);
  };
}

GstPad* new_pad(GstElement* element, const char* name) {
  return gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
}

void mochi_dec_init(MochiDec* self) {
  self->sink = new_pad(&self->element, "sink");
  gst_pad_set_activate_function(self->sink, activate);
  gst_pad_set_activatemode_function(self->sink, activate_mode);
  gst_pad_set_chain_function(self->sink, on_buffer);
  gst_pad_set_event_function(self->sink, on_sink_event);

  GstPad* const source = new_pad(&self->element, "src");
  gst_pad_use_fixed_caps(source);
  gst_pad_set_event_function(source, on_source_event);
  gst_pad_set_query_function(source, on_source_query);

  self->parts = new Parts(&self->element, self->sink, source);
  gst_element_add_pad(&self->element, self->sink);
  gst_element_add_pad(&self->element, source);
}

}  // namespace

GType element_type() { return mochi_dec_get_type(); }

}  // namespace mochi::gstreamer
