#include "containers/families/channel_layout.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "metadata/channel_mask.h"

namespace mochi::containers {
namespace {

// The top half of a layout tag names the layout, and the bottom half counts its channels.
constexpr uint32_t kByDescriptions = 0;
constexpr uint32_t kByBitmap = 1;
constexpr uint32_t kDiscreteInOrder = 147;
/// Ambisonics in three kinds, discrete channels, and "unknown".
constexpr std::array<uint32_t, 5> kWithoutSpeakers = {107, 190, 191, kDiscreteInOrder, 0xFFFF};
/// Layouts from here on came with macOS 10.15, and few other readers know them.
constexpr uint32_t kFirstRecentLayout = 185;

constexpr size_t kLayoutFieldBytes = 12;
constexpr size_t kDescriptionBytes = 20;  // A label, flags and three coordinates.
/// Core Audio's bitmap agrees with WAV's mask on this many speakers. Their labels count from 1.
constexpr uint32_t kMaskSpeakers = 18;
constexpr uint32_t kDiscreteLabel = 400;

struct NamedLayout {
  uint32_t number;
  uint32_t mask;
};

/// The layouts whose speakers are in a mask's order. The first for each mask is the one to write.
constexpr std::array<NamedLayout, 27> kNamedLayouts = {{
    {100, 0x4},      // Mono
    {101, 0x3},      // Stereo
    {102, 0x3},      // for headphones
    {103, 0x3},      // matrix-encoded
    {105, 0x3},      // from a coincident pair
    {106, 0x3},      // binaural
    {108, 0x33},     // Quadraphonic
    {112, 0x2D033},  // Cube
    {113, 0x7},      // L R C
    {115, 0x107},    // L R C Cs
    {117, 0x607},    // L R C Ls Rs
    {121, 0x60F},    // L R C LFE Ls Rs
    {125, 0x13F},    // L R C LFE Ls Rs Cs
    {126, 0xFF},     // L R C LFE Ls Rs Lc Rc
    {131, 0x103},    // L R Cs
    {132, 0x603},    // L R Ls Rs
    {133, 0xB},      // L R LFE
    {134, 0x10B},    // L R LFE Cs
    {135, 0x60B},    // L R LFE Ls Rs
    {136, 0xF},      // L R C LFE
    {137, 0x10F},    // L R C LFE Cs
    {149, 0xC},      // C LFE
    {185, 0x33},     // L R Rls Rrs
    {186, 0x37},     // L R C Rls Rrs
    {187, 0x3F},     // L R C LFE Rls Rrs
    {188, 0x70F},    // L R C LFE Cs Ls Rs
    {189, 0x63F},    // L R C LFE Rls Rrs Ls Rs
}};

bool is_speakerless_label(uint32_t label) {
  const bool is_ambisonic = (label >= 200 && label <= 203) || label == 500;
  return label == 0 || label == kDiscreteLabel || label > 0xFFFF || is_ambisonic;
}

/// The bit of a mask, or 0. The surround pair is at the back, unless that is taken or out of order.
uint32_t speaker_of(uint32_t label, bool surrounds_at_sides) {
  switch (label) {
    case 5: return surrounds_at_sides ? 0x200 : 0x10;
    case 6: return surrounds_at_sides ? 0x400 : 0x20;
    case 33: return 0x10;  // Rear surrounds.
    case 34: return 0x20;
    case 42: return 0x4;  // Mono.
    case 38:              // Matrix, coincident, binaural and headphone stereo.
    case 206:
    case 208:
    case 301: return 0x1;
    case 39:
    case 207:
    case 209:
    case 302: return 0x2;
    default: return label >= 1 && label <= kMaskSpeakers ? 1u << (label - 1) : 0;
  }
}

std::optional<uint32_t> mask_of_labels(std::vector<uint32_t> labels) {
  // A mask may leave its last channels without speakers.
  while (!labels.empty() && is_speakerless_label(labels.back())) labels.pop_back();
  for (const bool surrounds_at_sides : {false, true}) {
    uint32_t mask = 0;
    const bool is_ascending = std::ranges::all_of(labels, [&](uint32_t label) {
      const uint32_t speaker = speaker_of(label, surrounds_at_sides);
      return speaker > std::exchange(mask, mask | speaker);
    });
    if (is_ascending) return mask;
  }
  return std::nullopt;
}

struct StatedLayout {
  uint64_t channels;
  std::optional<uint32_t> mask;  ///< If there is one that says the same.
};

StatedLayout stated_layout(ByteView body, uint32_t channels) {
  if (body.size() < kLayoutFieldBytes) return {};
  FieldReader fields(body, ByteOrder::kBig, "the channel layout");
  const auto number = static_cast<uint32_t>(fields.number(2));
  const uint64_t counted = fields.number(2);
  const auto bitmap = static_cast<uint32_t>(fields.number(4));
  const uint64_t described = fields.number(4);
  if (number == kByBitmap) {
    return {std::max<uint64_t>(std::popcount(bitmap), channels),
            bitmap >> kMaskSpeakers == 0 ? std::optional(bitmap) : std::nullopt};
  }
  if (number == kByDescriptions) {
    if (described == 0) return {channels, default_channel_mask(channels)};
    if (described != channels || fields.rest().size() < described * kDescriptionBytes) return {};
    std::vector<uint32_t> labels(channels);
    for (uint32_t& label : labels) {
      label = codes::load_unsigned(fields.bytes(kDescriptionBytes).data(), 4, ByteOrder::kBig);
    }
    return {channels, mask_of_labels(std::move(labels))};
  }
  if (std::ranges::count(kWithoutSpeakers, number) > 0) return {channels, 0};
  const auto named = std::ranges::find(kNamedLayouts, number, &NamedLayout::number);
  if (named == kNamedLayouts.end()) return {counted, std::nullopt};
  return {static_cast<uint64_t>(std::popcount(named->mask)), named->mask};
}

}  // namespace

std::optional<uint32_t> unusual_mask(std::optional<uint32_t> mask, uint32_t channels) {
  // In mono and stereo, 0 is a writer's "don't know"; with more channels, it means "no speakers".
  if (mask == 0u && channels <= 2) return std::nullopt;
  return mask == default_channel_mask(channels) ? std::nullopt : mask;
}

std::optional<uint32_t> read_channel_layout(ByteView body, uint32_t channels, Guesses& guesses) {
  const StatedLayout stated = stated_layout(body, channels);
  if (stated.channels != channels) {
    guesses.emplace_back("the channel layout does not fit the channels and was ignored");
    return std::nullopt;
  }
  if (stated.mask) return unusual_mask(stated.mask, channels);
  guesses.emplace_back(
      "the speakers are not in FLAC's order, so the channels keep theirs and are stored without "
      "speaker positions; the layout is only in the kept chunks");
  return default_channel_mask(channels) == 0 ? std::nullopt : std::optional<uint32_t>(0);
}

void append_channel_layout(Bytes& to, const AudioFormat& format, const Dialect& dialect) {
  if (format.channels <= 2 && !format.channel_mask) return;
  std::vector<uint32_t> labels;
  uint32_t mask = 0;  // Without the bits that name no speaker, or have no channel.
  const uint32_t stated = format.channel_mask.value_or(default_channel_mask(format.channels));
  for (uint32_t bit = 0; bit < kMaskSpeakers && labels.size() < format.channels; ++bit) {
    if ((stated >> bit & 1) == 0) continue;
    labels.push_back(bit + 1);
    mask |= 1u << bit;
  }

  Bytes body;
  const auto put_fields = [&](uint32_t number, uint32_t channels, uint32_t bitmap,
                              uint32_t described) {
    for (const uint32_t field : {number << 16 | channels, bitmap, described}) {
      append(body, field, 4, ByteOrder::kBig);
    }
  };
  const auto named = std::ranges::find(kNamedLayouts, mask, &NamedLayout::mask);
  if (labels.empty()) {
    put_fields(kDiscreteInOrder, format.channels, 0, 0);
  } else if (labels.size() < format.channels) {
    put_fields(kByDescriptions, 0, 0, format.channels);
    labels.resize(format.channels, kDiscreteLabel);
    for (const uint32_t label : labels) {
      append(body, label, 4, ByteOrder::kBig);
      body.resize(body.size() + kDescriptionBytes - 4);
    }
  } else if (named != kNamedLayouts.end() && named->number < kFirstRecentLayout) {
    put_fields(named->number, format.channels, 0, 0);
  } else {
    put_fields(kByBitmap, 0, mask, 0);
  }
  append_chunk(to, channel_layout_id(dialect), body, dialect);
}

}  // namespace mochi::containers
