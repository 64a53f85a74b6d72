#pragma once

#include <span>
#include <vector>

namespace mochi::dense::adaptive {

/// Element n is proportional to the sum of signal[t] signal[t - n], for every n within the signal.
std::vector<float> autocorrelation_at_every_lag(std::span<const float> signal);

}  // namespace mochi::dense::adaptive
