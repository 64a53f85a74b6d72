#include "reference/adaptive_header.h"

#include <algorithm>

namespace mochi::reference {
namespace {

std::vector<LatticeHeader> read_lattices(Fields& in) {
  std::vector<LatticeHeader> lattices(in.u(3) + 1);
  size_t rows = 0;
  int taps = 0;
  for (size_t k = 0; k < lattices.size(); ++k) {
    LatticeHeader& lattice = lattices[k];
    lattice.rows = in.u(8) + 1;
    lattice.window = in.u(16);
    lattice.weight_shift = in.u(4);
    lattice.source = in.u(4);
    lattice.taps = in.u(16);
    require(lattice.window >= 16 && lattice.weight_shift >= 1, "a lattice adapts too fast");
    require(k == 0 ? lattice.source == 0 : lattice.source < 2 + k, "a lattice's source");
    rows += lattice.rows;
    taps += std::popcount(lattice.taps);
  }
  require(rows <= 256 && taps <= 13, "too many rows or taps");
  return lattices;
}

Alphabet read_range(Fields& in, int bits) {
  const int64_t lowest = in.s(bits);
  const int64_t highest = in.s(bits);
  require(highest >= lowest, "an empty range");
  return {highest - lowest + 1, lowest, {}};
}

Alphabet read_listed_alphabet(Fields& in, int bits) {
  const Row values = read_value_set(in, bits);
  return {std::ssize(values), values.front(), values};
}

void read_lags(Fields& in, std::vector<size_t>& lags) {
  for (size_t b = 1; b < lags.size(); ++b) {
    lags[b] = in.flag() ? in.u(width(kLagBlockFrames * b)) : lags[b - 1];
    require(lags[b] != 1 && lags[b] < kLagBlockFrames * b, "a lag");
  }
}

}  // namespace

Row read_value_set(Fields& in, int bits) {
  const size_t size = in.u(16) + 1;
  Row values = {in.s(bits)};
  for (int64_t m = 0; values.size() < size;) {
    const int64_t gap = in.long_count(width(m / 16));
    values.push_back(values.back() + gap + 1);
    require(fits(values.back(), bits), "a value beyond the sample's width");
    m = m + gap - m / 8;
  }
  return values;
}

AdaptiveHeader read_adaptive_header(Fields& in, size_t channels, size_t frames, int bits) {
  AdaptiveHeader header;
  header.drift_shift = in.u(5);
  require(header.drift_shift >= 8, "drift_shift");
  header.lattices = read_lattices(in);
  const bool has_lags = std::any_of(header.lattices.begin(), header.lattices.end(),
                                    [](const LatticeHeader& each) { return each.source == 1; });
  for (size_t done = 0; done < channels;) {
    GroupHeader& group = header.groups.emplace_back();
    group.channels.resize(in.u(4) + 1);
    require(group.channels.size() <= channels - done, "a group has too many channels");
    for (GroupHeader::Channel& channel : group.channels) {
      channel.relative = done++ > 0 && in.flag();
      channel.alphabet = in.flag() ? read_listed_alphabet(in, bits) : read_range(in, bits);
    }
    group.lags.resize((frames + kLagBlockFrames - 1) / kLagBlockFrames);
    if (has_lags) read_lags(in, group.lags);
  }
  return header;
}

}  // namespace mochi::reference
