#include "dense/transform/channel_split.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "dense/transform/companding.h"
#include "dense/transform/float_row.h"
#include "kernels/kernels.h"

namespace mochi::dense {
namespace {

/// Repeats are neighbours as a rule, and the search must not grow with the number of channels.
constexpr size_t kChannelsCompared = 8;

/// The map of a channel that needs no row. `samples_of(channel)` gives a span.
template <class SamplesOf>
std::optional<ChannelMap> find_rowless_map(size_t channel, int bits, SamplesOf samples_of) {
  const auto samples = samples_of(channel);
  if (std::equal(samples.begin() + 1, samples.end(), samples.begin())) {
    const uint64_t low_bits = UINT64_MAX >> (64 - bits);
    return {{ConstantChannel{static_cast<uint64_t>(samples[0]) & low_bits}}};
  }
  for (size_t other = channel - std::min(channel, kChannelsCompared); other < channel; ++other) {
    if (std::equal(samples.begin(), samples.end(), samples_of(other).begin())) {
      return {{RepeatedChannel{other}}};
    }
  }
  return std::nullopt;
}

/// Keeps the channels that have a row, and finds how wide they are.
Planes gather_rows(Planes channels, const std::vector<ChannelMap>& maps) {
  size_t rows = 0;
  int bits = 1;
  for (size_t channel = 0; channel < maps.size(); ++channel) {
    if (!maps[channel].has_row()) continue;
    bits = std::max(bits, kernels::active().block.extent(channels[channel]).width());
    if (rows != channel) std::ranges::copy(channels[channel], channels[rows].begin());
    ++rows;
  }
  channels.narrow(rows, bits);
  return channels;
}

kernels::PcmShape shape_of(const Planes& channels, const AudioFormat& format) {
  return {channels.frames(), channels.channels(), format.sample_bytes(), channels.stride()};
}

int remove_wasted_bits(std::span<int32_t> samples) {
  const int wasted_bits = std::countr_zero(kernels::active().block.extent(samples).used_bits);
  if (wasted_bits > 0) {
    for (int32_t& sample : samples) sample >>= wasted_bits;
  }
  return wasted_bits;
}

void restore_wasted_bits(std::span<int32_t> samples, int width, int wasted_bits, int bits) {
  if (width + wasted_bits > bits &&
      kernels::active().block.extent(samples).width() + wasted_bits > bits) {
    reject("a sample is wider than the stream's");
  }
  if (wasted_bits > 0) {
    for (int32_t& sample : samples) sample <<= wasted_bits;
  }
}

SplitChannels split_integers(const Pcm& pcm, const AudioFormat& format, Planes channels) {
  kernels::active().pcm.deinterleave(pcm.bytes().data(), shape_of(channels, format),
                                     channels[0].data());
  // From the last channel down, so that each is compared with earlier ones that are still
  // unchanged.
  std::vector<ChannelMap> maps(format.channels);
  for (size_t channel = format.channels; channel-- > 0;) {
    if (const auto map =
            find_rowless_map(channel, format.bits, [&](size_t c) { return channels[c]; })) {
      maps[channel] = *map;
    } else if (is_companded(format.type)) {
      expand_codes(format.type, channels[channel]);
      maps[channel] = {IntegerChannel{0}};
    } else {
      maps[channel] = {IntegerChannel{remove_wasted_bits(channels[channel])}};
    }
  }
  Planes rows = gather_rows(std::move(channels), maps);
  return {std::move(maps), std::move(rows), {}};
}

Pcm join_integers(const std::vector<ChannelMap>& maps, Planes rows, const AudioFormat& format) {
  const bool in_place = rows.channels() == maps.size();
  Planes spread(in_place ? 0 : maps.size(), rows.frames(), format.bits);
  Planes& channels = in_place ? rows : spread;
  for (size_t channel = 0, row = 0; channel < maps.size(); ++channel) {
    const auto& map = maps[channel].as;
    const std::span<int32_t> samples = channels[channel];
    if (const auto* constant = std::get_if<ConstantChannel>(&map)) {
      std::ranges::fill(samples, codes::sign_extend(constant->sample, format.bits));
    } else if (const auto* repeat = std::get_if<RepeatedChannel>(&map)) {
      std::ranges::copy(channels[repeat->original], samples.begin());
    } else {
      if (!in_place) std::ranges::copy(rows[row++], samples.begin());
      is_companded(format.type)
          ? compress_to_codes(format.type, samples)
          : restore_wasted_bits(samples, rows.bits(), std::get<IntegerChannel>(map).wasted_bits,
                                format.bits);
    }
  }
  Buffer<uint8_t> pcm(rows.frames() * format.frame_bytes());
  kernels::active().pcm.interleave(channels[0].data(), shape_of(channels, format), pcm.data());
  return Pcm(std::move(pcm));
}

/// The bit patterns of each channel of floats.
class FloatChannels {
 public:
  FloatChannels(size_t channels, size_t frames)
      : channels_(channels), frames_(frames), patterns_(channels * frames) {}

  std::span<uint64_t> operator[](size_t channel) {
    return {&patterns_[channel * frames_], frames_};
  }

  template <size_t kBytes>
  void load(const uint8_t* pcm) {
    for (size_t frame = 0; frame < frames_; ++frame) {
      for (size_t channel = 0; channel < channels_; ++channel, pcm += kBytes) {
        (*this)[channel][frame] = codes::load_unsigned(pcm, kBytes, ByteOrder::kLittle);
      }
    }
  }

  template <size_t kBytes>
  void store(uint8_t* pcm) {
    for (size_t frame = 0; frame < frames_; ++frame) {
      for (size_t channel = 0; channel < channels_; ++channel, pcm += kBytes) {
        codes::store(pcm, (*this)[channel][frame], kBytes, ByteOrder::kLittle);
      }
    }
  }

 private:
  size_t channels_;
  size_t frames_;
  Buffer<uint64_t> patterns_;
};

SplitChannels split_float_channels(const Pcm& pcm, const AudioFormat& format, Planes channels) {
  FloatChannels floats(format.channels, channels.frames());
  format.bits == 32 ? floats.load<4>(pcm.bytes().data()) : floats.load<8>(pcm.bytes().data());
  std::vector<ChannelMap> maps;
  BitWriter remainders;
  for (size_t channel = 0; channel < format.channels; ++channel) {
    const auto map = find_rowless_map(channel, format.bits, [&](size_t c) { return floats[c]; });
    maps.push_back(map ? *map
                       : floats_to_row(floats[channel], FloatLayout(format.bits), channels[channel],
                                       remainders));
  }
  Planes rows = gather_rows(std::move(channels), maps);
  return {std::move(maps), std::move(rows), remainders.take()};
}

Pcm join_float_channels(const std::vector<ChannelMap>& maps, const Planes& rows,
                        ByteView remainders, const AudioFormat& format) {
  FloatChannels floats(format.channels, rows.frames());
  BitReader in(remainders);
  for (size_t channel = 0, row = 0; channel < maps.size(); ++channel) {
    if (const auto* constant = std::get_if<ConstantChannel>(&maps[channel].as)) {
      std::ranges::fill(floats[channel], constant->sample);
    } else if (const auto* repeat = std::get_if<RepeatedChannel>(&maps[channel].as)) {
      std::ranges::copy(floats[repeat->original], floats[channel].begin());
    } else {
      row_to_floats(rows[row++], maps[channel], FloatLayout(format.bits), in, floats[channel]);
    }
  }
  if (in.bits_left() >= 8) reject("a chunk is longer than its contents");
  Buffer<uint8_t> pcm(rows.frames() * format.frame_bytes());
  format.bits == 32 ? floats.store<4>(pcm.data()) : floats.store<8>(pcm.data());
  return Pcm(std::move(pcm));
}

}  // namespace

SplitChannels split_channels(const Pcm& pcm, const AudioFormat& format) {
  Planes channels(format.channels, pcm.size() / format.frame_bytes(), 32);
  return format.type == SampleType::kFloat ? split_float_channels(pcm, format, std::move(channels))
                                           : split_integers(pcm, format, std::move(channels));
}

Pcm join_channels(const std::vector<ChannelMap>& maps, Planes rows, ByteView remainders,
                  const AudioFormat& format) {
  return format.type == SampleType::kFloat ? join_float_channels(maps, rows, remainders, format)
                                           : join_integers(maps, std::move(rows), format);
}

}  // namespace mochi::dense
