#include "raw_audio.h"

#include <array>

namespace mochi::gstreamer {
namespace {

/// For each bit of a channel mask, from the lowest up.
constexpr std::array kSpeakers = {
    GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER,
    GST_AUDIO_CHANNEL_POSITION_LFE1,
    GST_AUDIO_CHANNEL_POSITION_REAR_LEFT,
    GST_AUDIO_CHANNEL_POSITION_REAR_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT_OF_CENTER,
    GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT_OF_CENTER,
    GST_AUDIO_CHANNEL_POSITION_REAR_CENTER,
    GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT,
    GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_TOP_CENTER,
    GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_LEFT,
    GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_CENTER,
    GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_RIGHT,
    GST_AUDIO_CHANNEL_POSITION_TOP_REAR_LEFT,
    GST_AUDIO_CHANNEL_POSITION_TOP_REAR_CENTER,
    GST_AUDIO_CHANNEL_POSITION_TOP_REAR_RIGHT,
};

/// Empty unless every channel has a place: GStreamer cannot mix those with and those without.
std::vector<GstAudioChannelPosition> speakers_of(const AudioFormat& format) {
  if (format.channels == 1) return {GST_AUDIO_CHANNEL_POSITION_MONO};
  // What no mask means: RFC 9639's speakers for this many channels.
  constexpr std::array<uint32_t, 9> kUsual = {0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
  const uint32_t mask =
      format.channel_mask.value_or(format.channels < kUsual.size() ? kUsual[format.channels] : 0);
  std::vector<GstAudioChannelPosition> speakers;
  for (size_t bit = 0; bit < kSpeakers.size() && speakers.size() < format.channels; ++bit) {
    if ((mask >> bit & 1) != 0) speakers.push_back(kSpeakers[bit]);
  }
  if (speakers.size() < format.channels) speakers.clear();
  return speakers;
}

GstAudioFormat sample_format_of(const AudioFormat& format) {
  if (format.type == SampleType::kFloat) {
    return format.bits == 32 ? GST_AUDIO_FORMAT_F32LE : GST_AUDIO_FORMAT_F64LE;
  }
  return format.bits <= 16 ? GST_AUDIO_FORMAT_S16LE : GST_AUDIO_FORMAT_S32LE;
}

Samples::Data typed(void* memory, GstAudioFormat format) {
  switch (format) {
    case GST_AUDIO_FORMAT_S16LE: return static_cast<int16_t*>(memory);
    case GST_AUDIO_FORMAT_S32LE: return static_cast<int32_t*>(memory);
    case GST_AUDIO_FORMAT_F32LE: return static_cast<float*>(memory);
    default: return static_cast<double*>(memory);
  }
}

}  // namespace

RawAudio::RawAudio(const AudioFormat& format) : stored_order_(speakers_of(format)) {
  if (format.rate > G_MAXINT) throw Error(ErrorKind::kUnsupported, "the sample rate is too high");
  std::vector<GstAudioChannelPosition> order = stored_order_;
  if (order.size() > 1) gst_audio_channel_positions_to_valid_order(order.data(), format.channels);
  order.resize(format.channels, GST_AUDIO_CHANNEL_POSITION_NONE);
  // GStreamer takes no list of more than 64 places, even of empty ones.
  gst_audio_info_set_format(&info_, sample_format_of(format), static_cast<gint>(format.rate),
                            format.channels, order.size() <= 64 ? order.data() : nullptr);
}

size_t RawAudio::read(Decoder& decoder, void* memory, size_t frames) const {
  const GstAudioFormat format = GST_AUDIO_INFO_FORMAT(&info_);
  frames = decoder.read_samples({typed(memory, format), frames});
  if (frames > 0 && stored_order_.size() > 1) {
    gst_audio_reorder_channels(memory, frames * info_.bpf, format, info_.channels,
                               stored_order_.data(), info_.position);
  }
  return frames;
}

}  // namespace mochi::gstreamer
