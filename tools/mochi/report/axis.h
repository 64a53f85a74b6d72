#pragma once

#include <string>
#include <vector>

namespace mochi::cli {

struct Axis {
  struct Tick {
    double value;
    std::string text;
  };

  std::string title;  ///< With the unit.
  double low = 0;
  double high = 1;
  bool is_logarithmic = false;
  std::vector<Tick> ticks{};

  /// Both put ticks at round numbers, and widen a range that is empty.
  static Axis linear(std::string title, double low, double high);
  static Axis logarithmic(std::string title, double low, double high);

  /// From 0 at the low end to 1 at the high one, and no further.
  double share(double value) const;
};

}  // namespace mochi::cli
