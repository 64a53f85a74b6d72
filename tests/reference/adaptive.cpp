// docs/format-adaptive.md: Decoding a group, and Samples.
#include "reference/adaptive_header.h"
#include "reference/adaptive_models.h"
#include "reference/methods.h"

namespace mochi::reference {
namespace {

constexpr int64_t kTotalShares = int64_t{1} << 44;

/// The share of the code that each value of an alphabet has.
struct Shares {
  const Alphabet& alphabet;
  const Shape& shape;
  double center;
  float scale;

  double normalised(double v) const { return (v - center) * static_cast<double>(1 / scale); }
  uint64_t start(int64_t r) const {
    if (r == 0) return 0;
    if (r == alphabet.size) return kTotalShares;
    const double edge = static_cast<double>(alphabet.value(r - 1) + alphabet.value(r)) / 2;
    const double below = shape.cumulative(normalised(edge));
    return static_cast<int64_t>(below * static_cast<double>(kTotalShares - alphabet.size)) + r;
  }
};

class RangeDecoder {
 public:
  explicit RangeDecoder(OctetView bytes) : bytes_(bytes) {
    for (int i = 0; i < 8; ++i) shift_in();
  }

  int64_t decode(const Shares& shares) {
    const uint64_t unit = range_ / kTotalShares;
    const uint64_t point = code_ / unit;
    require(point < kTotalShares, "a point beyond all values");
    int64_t r = 0;
    for (int64_t above = shares.alphabet.size; above - r > 1;) {
      const int64_t middle = (r + above) / 2;
      (shares.start(middle) <= point ? r : above) = middle;
    }
    code_ -= unit * shares.start(r);
    range_ = unit * (shares.start(r + 1) - shares.start(r));
    for (; range_ < uint64_t{1} << 56; range_ *= 256) shift_in();
    return shares.alphabet.value(r);
  }

  size_t bytes_left() const { return bytes_.size() + 7 - consumed_; }

 private:
  void shift_in() {
    require(bytes_left() > 0, "the range code runs out");
    code_ = code_ * 256 + (consumed_ < bytes_.size() ? bytes_[consumed_] : 0);
    ++consumed_;
  }

  OctetView bytes_;
  size_t consumed_ = 0;
  uint64_t range_ = UINT64_MAX;
  uint64_t code_ = 0;
};

class Group {
 public:
  Group(const AdaptiveHeader& header, const GroupHeader& group) : group_(group) {
    const size_t channels = group.channels.size();
    for (const LatticeHeader& each : header.lattices) {
      lattices_.push_back({each, Lattice(each.rows, each.window, each.weight_shift, channels)});
    }
    channels_.assign(channels, Channel{Mixer(header.drift_shift)});
  }

  /// Must be called frame by frame, and within a frame channel by channel.
  int64_t decode(RangeDecoder& coder, size_t t, size_t c, int64_t origin) {
    Channel& channel = channels_[c];
    lag_ = group_.lags[t / kLagBlockFrames];
    predict(t, c);
    const float first = lattices_[0].lattice.P[15];
    const Sixteen inputs = mixer_inputs(t, c, first);
    const float prediction = first + channel.mixer.mix(inputs);

    const float scale = channel.scale.predict();
    Shape& shape = shapes_[scale < 0.25f ? 0 : scale < 2 ? 1 : 2];
    const double center = static_cast<double>(origin) + prediction;
    const Shares shares{group_.channels[c].alphabet, shape, center, scale};
    const int64_t sample = coder.decode(shares);

    shape.update(shares.normalised(sample));
    const auto error = static_cast<float>(static_cast<double>(sample) - center);
    channel.scale.update(error);
    channels_[(c + 1) % channels_.size()].scale.tell(error);
    const auto x = static_cast<float>(static_cast<double>(sample - origin));
    channel.x.push_back(x);
    channel.e.push_back(x - first);
    channel.mixer.update(inputs, x - prediction, scale);
    update_lattices(c, x, x - first);
    return sample;
  }

 private:
  struct PlacedLattice {
    LatticeHeader header;
    Lattice lattice;
    float base = 0;
  };
  struct Channel {
    Mixer mixer;
    ScaleModel scale{};
    std::vector<float> x{};
    std::vector<float> e{};
  };

  bool rests(const PlacedLattice& each) const { return each.header.source == 1 && lag_ == 0; }

  void predict(size_t t, size_t c) {
    for (PlacedLattice& each : lattices_) {
      if (rests(each)) continue;
      each.lattice.predict(c);
      if (each.header.source == 1) each.base = channels_[c].x[t - lag_];
      if (each.header.source >= 2) {
        const PlacedLattice& source = lattices_[each.header.source - 2];
        each.base = source.base + source.lattice.P[15];
      }
    }
  }

  Sixteen mixer_inputs(size_t t, size_t c, float first) const {
    Sixteen inputs{};
    size_t filled = 0;
    for (const PlacedLattice& each : lattices_) {
      for (size_t l = 0; l < 16; ++l) {
        if ((each.header.taps >> l & 1) == 0) continue;
        inputs[filled++] = rests(each) ? 0 : (each.base - first) + each.lattice.P[l];
      }
    }
    if (lag_ != 0) {
      for (size_t i = 0; i < 3; ++i) inputs[13 + i] = channels_[c].e[t - lag_ - 1 + i];
    }
    return inputs;
  }

  void update_lattices(size_t c, float x, float e) {
    dither_ = dither_ * 1664525 + 1013904223;
    const float dithered = x + static_cast<float>(static_cast<int32_t>(dither_)) * 0x1p-36f;
    for (PlacedLattice& each : lattices_) {
      if (!rests(each)) each.lattice.update(c, dithered - each.base, e);
    }
  }

  const GroupHeader& group_;
  std::vector<PlacedLattice> lattices_;
  std::vector<Channel> channels_;
  std::array<Shape, 3> shapes_;
  uint32_t dither_ = 0;
  size_t lag_ = 0;
};

}  // namespace

std::vector<Row> decode_adaptive(OctetView payload, size_t channels, size_t frames, int bits) {
  Fields in(payload);
  const AdaptiveHeader header = read_adaptive_header(in, channels, frames, bits);
  RangeDecoder coder(in.rest());
  std::vector<Row> rows;
  for (const GroupHeader& group_header : header.groups) {
    const size_t first = rows.size();
    rows.resize(first + group_header.channels.size());
    Group group(header, group_header);
    for (size_t t = 0; t < frames; ++t) {
      for (size_t c = 0; c < group_header.channels.size(); ++c) {
        const int64_t origin = group_header.channels[c].relative ? rows[first + c - 1][t] : 0;
        rows[first + c].push_back(group.decode(coder, t, c, origin));
      }
    }
  }
  if (coder.bytes_left() > 0) throw Surplus(coder.bytes_left());
  return rows;
}

}  // namespace mochi::reference
