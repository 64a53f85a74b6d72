#include "reference/stored_residuals.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace mochi::reference {
namespace {

struct Slot {
  int64_t symbol;
  int n;
  int64_t base;
};

struct Table {
  std::vector<Slot> slots;
  int64_t escape = 0;
};

std::vector<int64_t> table_weights(int shape, int t) {
  static constexpr int kPower[] = {0, 3, 6, 16};
  static constexpr int kBreadth[] = {0, 38, 62, 109};
  const bool quiet = t < 28;
  const bool whole = t < 40;
  int64_t mean = (9 + 2 * (t % 4)) * two_to(std::min(t, 39) / 4) - 8;
  if (whole && !quiet) mean += 384;
  std::vector<int64_t> w(128, two_to(24));
  for (int64_t s = 1; s < 128; ++s) {
    if (shape == 0 || quiet) {
      const int64_t step = quiet ? 3072 : whole ? 2048 : 1024;
      const int64_t pivot = quiet ? mean : mean - step / 2;
      w[s] = whole && s % 2 == 0 ? w[s - 1] : w[s - 1] * pivot / (pivot + step);
    } else {
      const int64_t place = whole ? 1024 * (s + s % 2) : 1024 * s + 512;
      const int64_t v = mean * kBreadth[shape] / 16;
      for (int i = 0; i < kPower[shape]; ++i) w[s] = w[s] * v * v / (v * v + place * place);
    }
  }
  return w;
}

std::vector<int64_t> table_counts(const std::vector<int64_t>& w) {
  const int64_t total = std::accumulate(w.begin(), w.end(), int64_t{0});
  std::vector<int64_t> c;
  int64_t given = 0;
  int64_t sum = 0;
  for (size_t s = 0; given < 1024; ++s) {
    sum += w[s];
    int64_t due = (sum * 1024 + total / 2) / total;
    if (s == 63 || due == given) due = 1024;
    c.push_back(due - given);
    given = due;
  }
  return c;
}

Table build_table(int shape, int t) {
  const std::vector<int64_t> c = table_counts(table_weights(shape, t));
  std::vector<std::array<int64_t, 3>> list;
  for (int64_t s = 0; s < std::ssize(c); ++s) {
    for (int64_t i = 0; i < c[s]; ++i) list.push_back({(2 * i + 1) * 512 / c[s], s, i});
  }
  std::sort(list.begin(), list.end());
  Table table{.slots = {}, .escape = std::ssize(c) - 1};
  for (const auto& [key, s, i] : list) {
    const int n = 11 - width(c[s] + i);
    table.slots.push_back({s, n, (c[s] + i) * two_to(n) - 1024});
  }
  return table;
}

const Table& table_of(int shape, int t) {
  static Table tables[4][44];
  if (tables[shape][t].slots.empty()) tables[shape][t] = build_table(shape, t);
  return tables[shape][t];
}

struct Lane {
  int64_t fast;
  int64_t slow;
  int64_t state;
};

int64_t read_folded(Fields& in, int shape, Lane& lane) {
  const int64_t scale = lane.fast + lane.slow + 1024;
  const int context = 4 * (width(scale) - 11) + (scale >> (width(scale) - 3)) - 4;
  const Table& table = table_of(shape, context < 40 ? context : 40 + context % 4);
  const int raw = context < 40 ? 0 : (context - 40) / 4 + 1;
  const Slot& slot = table.slots[lane.state];
  lane.state = slot.base + in.u(slot.n);
  const uint64_t low = in.u(raw);
  const uint64_t symbol = slot.symbol + (slot.symbol == table.escape ? in.long_count(3) : 0);
  return static_cast<uint32_t>((symbol << raw) + low);
}

}  // namespace

Row read_residuals(Fields& in, size_t frames) {
  const int shape = in.u(2);
  const int fast_rate = in.u(4);
  const int slow_rate = in.u(4);
  std::array<Lane, 4> lanes;
  for (Lane& lane : lanes) lane.fast = lane.slow = two_to(10 + in.bounded(37));
  in.align();
  require(in.unary() <= 7, "too much padding");
  for (Lane& lane : lanes) lane.state = in.u(10);

  const size_t pairs = (frames + 7) / 8;
  Row residuals(8 * pairs);
  for (size_t p = 0; p < pairs; ++p) {
    std::array<int64_t, 4> target{};
    for (size_t j = 0; j < 2; ++j) {
      for (size_t l = 0; l < 4; ++l) {
        const int64_t folded = read_folded(in, shape, lanes[l]);
        residuals[2 * pairs * l + 2 * p + j] = unfold(folded);
        target[l] += folded * two_to(15);
      }
    }
    for (size_t l = 0; l < 4; ++l) {
      lanes[l].fast += (target[l] - lanes[l].fast) >> fast_rate;
      lanes[l].slow += (target[l] - lanes[l].slow) >> slow_rate;
    }
  }
  for (const Lane& lane : lanes) require(lane.state == 0, "a lane ends in another state");
  require(in.bits_read() % 8 == 0, "the residuals end within a byte");
  residuals.resize(frames);
  return residuals;
}

}  // namespace mochi::reference
