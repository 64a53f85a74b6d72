#include "dense/transform/channel_map.h"

#include <bit>

#include "dense/transform/float_layout.h"
#include "dense/transform/float_scale.h"
#include "mochi/codes/bounded.h"
#include "mochi/codes/truncated.h"

namespace mochi::dense {
namespace {

enum class MapCode : uint8_t { kConstant, kRepeated, kWhole, kScaled };
constexpr int kMapCodeBits = 2;

uint32_t most_wasted_bits(const AudioFormat& format) {
  if (format.type == SampleType::kFloat) return FloatLayout(format.bits).mantissa_bits;
  return format.type == SampleType::kInteger ? format.bits - 1 : 0;
}

struct MapWriter {
  void code(MapCode kind) const { out.write(static_cast<uint8_t>(kind), kMapCodeBits); }

  void operator()(const ConstantChannel& map) const {
    code(MapCode::kConstant);
    out.write(map.sample, format.bits);
  }
  void operator()(const RepeatedChannel& map) const {
    code(MapCode::kRepeated);
    codes::write_truncated(out, map.original, channel);
  }
  void operator()(const IntegerChannel& map) const {
    code(MapCode::kWhole);
    codes::write_bounded(out, map.wasted_bits, most_wasted_bits(format));
  }
  void operator()(const SplitChannel& map) const {
    (*this)(IntegerChannel{map.wasted_bits});
    out.write(map.unit_exponent, FloatLayout(format.bits).exponent_bits);
  }
  void operator()(const ScaledChannel& map) const {
    code(MapCode::kScaled);
    out.write(std::bit_cast<uint64_t>(map.factor), 64);
    write_flag(out, map.divides);
    if (format.bits == 64) write_flag(out, map.single);
  }

  BitWriter& out;
  const AudioFormat& format;
  size_t channel;
};

ChannelMap read_whole_map(BitReader& in, const AudioFormat& format) {
  const auto wasted_bits = static_cast<int>(codes::read_bounded(in, most_wasted_bits(format)));
  if (format.type != SampleType::kFloat) return {IntegerChannel{wasted_bits}};
  const auto unit = static_cast<uint32_t>(in.read(FloatLayout(format.bits).exponent_bits));
  if (unit == 0) reject("the unit of a float channel is denormal");
  return {SplitChannel{unit, wasted_bits}};
}

ChannelMap read_scaled_map(BitReader& in, const AudioFormat& format) {
  const ScaledChannel map = {std::bit_cast<double>(in.read(64)), read_flag(in),
                             format.bits != 64 || read_flag(in)};
  if (format.type != SampleType::kFloat || !is_valid_factor(map.factor)) {
    reject("the scale of a channel is invalid");
  }
  return {map};
}

}  // namespace

void write_channel_map(BitWriter& out, const ChannelMap& map, const AudioFormat& format,
                       size_t channel) {
  std::visit(MapWriter{out, format, channel}, map.as);
}

ChannelMap read_channel_map(BitReader& in, const AudioFormat& format, size_t channel) {
  switch (static_cast<MapCode>(in.read(kMapCodeBits))) {
    case MapCode::kConstant: return {ConstantChannel{in.read(format.bits)}};
    case MapCode::kRepeated:
      if (channel == 0) reject("the first channel repeats another");
      return {RepeatedChannel{codes::read_truncated(in, channel)}};
    case MapCode::kWhole: return read_whole_map(in, format);
    default: return read_scaled_map(in, format);
  }
}

}  // namespace mochi::dense
