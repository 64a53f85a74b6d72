#include "report/axis.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mochi::cli {
namespace {

constexpr int kMostTickGaps = 7;

/// The least of 1, 2, 5, 10, 20 and so on that is no less than `value`.
double round_step(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const int multiple : {1, 2, 5}) {
    if (multiple * decade >= value) return multiple * decade;
  }
  return 10 * decade;
}

Axis::Tick tick_at(double value) {
  if (value >= 1e9) return {value, fmt::format("{:g}G", value / 1e9)};
  if (value >= 1e6) return {value, fmt::format("{:g}M", value / 1e6)};
  if (value >= 1e4) return {value, fmt::format("{:g}k", value / 1e3)};
  return {value, fmt::format("{:g}", value)};
}

}  // namespace

Axis Axis::linear(std::string title, double low, double high) {
  if (!(high > low)) high = low + 1;
  Axis axis = {std::move(title), low, high};
  const double step = round_step((high - low) / kMostTickGaps);
  for (int64_t n = std::llround(std::ceil(low / step)); n * step <= high; ++n) {
    axis.ticks.push_back(tick_at(n * step));
  }
  return axis;
}

Axis Axis::logarithmic(std::string title, double low, double high) {
  // A factor of 5 always holds two ticks.
  const double widening = std::sqrt(std::max(1.0, 5 * low / high));
  Axis axis = {std::move(title), low / widening, high * widening, true};
  const double decades = std::log10(axis.high / axis.low);
  const std::vector<int> multiples = decades < 2.2   ? std::vector{1, 2, 5}
                                     : decades < 3.5 ? std::vector{1, 3}
                                                     : std::vector{1};
  for (int power = std::floor(std::log10(axis.low)); power <= std::log10(axis.high); ++power) {
    for (const int multiple : multiples) {
      const double value = multiple * std::pow(10, power);
      if (value >= axis.low && value <= axis.high) axis.ticks.push_back(tick_at(value));
    }
  }
  return axis;
}

double Axis::share(double value) const {
  value = std::clamp(value, low, high);
  return is_logarithmic ? std::log(value / low) / std::log(high / low)
                        : (value - low) / (high - low);
}

}  // namespace mochi::cli
