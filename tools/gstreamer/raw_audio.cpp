#include "raw_audio.h"

#include <algorithm>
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

/// GStreamer numbers its speakers from 0.
constexpr int kSpeakerCount = GST_AUDIO_CHANNEL_POSITION_SURROUND_RIGHT + 1;

std::vector<GstAudioChannelPosition> speakers_in(uint32_t mask) {
  std::vector<GstAudioChannelPosition> speakers;
  for (size_t bit = 0; bit < kSpeakers.size(); ++bit) {
    if ((mask >> bit & 1) != 0) speakers.push_back(kSpeakers[bit]);
  }
  return speakers;
}

/// RFC 9639's speakers for this many channels, which a file without a mask has. None beyond 8.
uint32_t usual_mask(size_t channels) {
  constexpr std::array<uint32_t, 9> kUsual = {0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
  return channels < kUsual.size() ? kUsual[channels] : 0;
}

std::vector<GstAudioChannelPosition> stated_speakers(const AudioFormat& format) {
  if (format.channels == 1) return {GST_AUDIO_CHANNEL_POSITION_MONO};
  return speakers_in(format.channel_mask.value_or(usual_mask(format.channels)));
}

/// GStreamer mixes audio down only if every channel has a speaker. So a channel that has none gets
/// one that is still free, a usual one by preference. Empty if there are too few to go round.
std::vector<GstAudioChannelPosition> speakers_of(const AudioFormat& format) {
  if (format.channels > kSpeakerCount) return {};
  std::vector<GstAudioChannelPosition> speakers = stated_speakers(format);
  const auto offer = [&](GstAudioChannelPosition speaker) {
    if (std::ranges::count(speakers, speaker) == 0) speakers.push_back(speaker);
  };
  std::ranges::for_each(speakers_in(usual_mask(format.channels)), offer);
  for (int i = 0; i < kSpeakerCount; ++i) offer(static_cast<GstAudioChannelPosition>(i));
  speakers.resize(format.channels);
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

RawAudio::RawAudio(const AudioFormat& format)
    : stored_order_(speakers_of(format)),
      has_guessed_speakers_(stated_speakers(format).size() < stored_order_.size()) {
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
