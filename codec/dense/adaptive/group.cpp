#include "dense/adaptive/group.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <span>

#include "dense/adaptive/repeat_search.h"
#include "mochi/error.h"

namespace mochi::dense::adaptive {
namespace {

constexpr int kGroupSizeBits = 4;
/// More channels would leave each too few of a lattice's stages.
constexpr size_t kLargestChosenGroup = 8;

/// Whether a channel differs from the one before by less than a quarter of a step on average.
bool is_copy(const Planes& planes, size_t channel) {
  if (channel == 0) return false;
  const std::span<const int32_t> samples = planes[channel];
  const std::span<const int32_t> original = planes[channel - 1];
  auto allowance = static_cast<int64_t>(samples.size() / 4);
  for (size_t i = 0; i < samples.size() && allowance > 0; ++i) {
    allowance -= std::abs(int64_t{samples[i]} - original[i]);
  }
  return allowance > 0;
}

/// A constant or a copy tells the other channels nothing, and would take stages from them.
bool belongs_alone(const Planes& planes, size_t channel) {
  const std::span<const int32_t> samples = planes[channel];
  return is_copy(planes, channel) ||
         std::ranges::adjacent_find(samples, std::not_equal_to()) == samples.end();
}

size_t choose_group_size(const Planes& planes, size_t first_channel) {
  if (belongs_alone(planes, first_channel)) return 1;
  const size_t most = std::min(kLargestChosenGroup, planes.channels() - first_channel);
  size_t size = 1;
  while (size < most && !belongs_alone(planes, first_channel + size)) ++size;
  return size;
}

}  // namespace

Group Group::analyse(const Planes& planes, size_t first_channel, const Settings& settings) {
  Group group = {first_channel, {}, Repeats::none(planes.frames())};
  const size_t size = choose_group_size(planes, first_channel);
  for (size_t i = first_channel; i < first_channel + size; ++i) {
    group.channels.push_back({Alphabet::of(planes[i]), is_copy(planes, i)});
  }
  if (settings.uses_repeats() && !belongs_alone(planes, first_channel)) {
    group.repeats = find_repeats(planes, first_channel, size);
  }
  return group;
}

Group Group::read(codes::BitReader& in, const Planes& planes, size_t first_channel,
                  const Settings& settings) {
  Group group = {first_channel, {}, Repeats::none(planes.frames())};
  const size_t end_channel = first_channel + in.read(kGroupSizeBits) + 1;
  if (end_channel > planes.channels()) {
    throw Error(ErrorKind::kDamaged, "a group has more channels than its chunk");
  }
  for (size_t i = first_channel; i < end_channel; ++i) {
    const bool relative = i > 0 && in.read(1) != 0;
    group.channels.push_back({Alphabet::read(in, planes.bits()), relative});
  }
  if (settings.uses_repeats()) group.repeats = Repeats::read(in, planes.frames());
  return group;
}

void Group::write(codes::BitWriter& out, int bits, const Settings& settings) const {
  out.write(channels.size() - 1, kGroupSizeBits);
  for (size_t i = 0; i < channels.size(); ++i) {
    if (first_channel + i > 0) out.write(channels[i].relative, 1);
    channels[i].alphabet.write(out, bits);
  }
  if (settings.uses_repeats()) repeats.write(out);
}

}  // namespace mochi::dense::adaptive
