#include "analyze/anatomy.h"

#include <algorithm>
#include <numeric>

namespace mochi::cli {
namespace {

constexpr size_t kTimelineStretches = 360;

}  // namespace

Timeline::Timeline(uint64_t frames)
    : bits_(kTimelineStretches),
      stretch_(static_cast<double>(std::max<uint64_t>(frames, 1)) / kTimelineStretches) {}

void Timeline::add(uint64_t frames, uint64_t bits) {
  const double from = static_cast<double>(position_) / stretch_;
  position_ += frames;
  const double to = static_cast<double>(position_) / stretch_;
  if (to <= from) return;
  for (auto i = static_cast<size_t>(from); i < bits_.size() && static_cast<double>(i) < to; ++i) {
    const auto start = static_cast<double>(i);
    const double overlap = std::min(to, start + 1) - std::max(from, start);
    bits_[i] += static_cast<double>(bits) * overlap / (to - from);
  }
}

void Anatomy::spend_rest(Part part, uint64_t bytes) {
  const uint64_t spent = std::accumulate(bits.begin(), bits.end(), uint64_t{0});
  spend(part, 8 * bytes - std::min(spent, 8 * bytes));
}

Choice& Anatomy::choice(std::string_view name) {
  const auto known = std::ranges::find(choices, name, &Choice::name);
  return known != choices.end() ? *known : choices.emplace_back(Choice{name});
}

}  // namespace mochi::cli
