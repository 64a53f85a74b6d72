// RFC 9639, section 8.6.2.
#pragma once

#include <charconv>
#include <optional>

#include "metadata/channel_mask.h"
#include "metadata/metadata.h"
#include "mochi/audio.h"

namespace mochi::flac {

/// The mask as AudioFormat has it: nothing if it is absent, senseless or the default.
inline std::optional<uint32_t> channel_mask_in(const Metadata& metadata, uint32_t channels) {
  const std::string_view text = find_tag(metadata, kChannelMaskKey).value_or("");
  uint32_t mask = 0;
  if (!(text.starts_with("0x") || text.starts_with("0X")) ||
      std::from_chars(text.data() + 2, text.data() + text.size(), mask, 16).ec != std::errc() ||
      mask == default_channel_mask(channels)) {
    return std::nullopt;
  }
  return mask;
}

inline std::string channel_mask_tag(const AudioFormat& format) {
  std::string digits;
  for (uint32_t rest = format.channel_mask.value_or(default_channel_mask(format.channels));
       rest != 0 || digits.size() < 4; rest /= 16) {
    digits.insert(digits.begin(), "0123456789ABCDEF"[rest % 16]);
  }
  return std::string(kChannelMaskKey) + "=0x" + digits;
}

inline void tag_channel_mask(Metadata& metadata, const AudioFormat& format) {
  if (format.channel_mask && channel_mask_in(metadata, format.channels) != format.channel_mask) {
    set_tags(metadata, {channel_mask_tag(format)});
  }
}

}  // namespace mochi::flac
