#include "verbs/raw_type.h"

#include <fmt/core.h>

#include "mochi/error.h"

namespace mochi::cli {

RawType::RawType(const std::string& name) : layout{.bytes = 1} {
  if (name == "alaw" || name == "mulaw") {
    type = name == "alaw" ? SampleType::kALaw : SampleType::kMuLaw;
    return;
  }
  for (const char kind : {'s', 'u', 'f'}) {
    for (const uint8_t width : {8, 16, 24, 32, 64}) {
      const std::string stem = fmt::format("{}{}", kind, width);
      const bool exists = kind == 'f' ? width >= 32 : width <= 32;
      if (!exists || (width == 8 ? name != stem : name != stem + "le" && name != stem + "be")) {
        continue;
      }
      type = kind == 'f' ? SampleType::kFloat : SampleType::kInteger;
      bits = width;
      layout = {static_cast<uint8_t>(width / 8), 0,
                name.ends_with("be") ? ByteOrder::kBig : ByteOrder::kLittle, kind == 'u'};
      return;
    }
  }
  throw Error(
      ErrorKind::kUsage,
      fmt::format("'{}' is no raw type; use one like s16le, s24be, u8, f32le, alaw or mulaw",
                  name));
}

}  // namespace mochi::cli
