#include "verbs/encoding_options.h"

#include <fmt/core.h>

#include "inputs/open_item.h"
#include "mochi/formats.h"

namespace mochi::cli {

void EncodingOptions::declare(CommandLine& line) {
  for (int level = 0; level <= format_of(Container::kMochi).codec.max_level; ++level) {
    const char* help = level == 0   ? "Fastest; the levels go from -0 to -9"
                       : level == 5 ? "The default level"
                       : level == 8 ? "The smallest FLAC"
                       : level == 9 ? "The smallest .mochi, for archives; slow to decode too"
                                    : "";
    line.flag(
        fmt::format("-{}", level), [this, level] { settings.level = level; }, help);
  }
  line.option(
      "--format", "flac|mochi",
      [this](const std::string& name) {
        format = format_with_extension(name);
        if (!format || !format->is_editable) {
          throw Error(ErrorKind::kUsage, "--format must be flac or mochi, not '" + name + "'");
        }
      },
      "Default: as -o says, else FLAC if it can hold the input");
  line.flag(
      "--variable-blocks", settings.variable_blocks,
      "FLAC: search for the best block sizes; smaller, slower, less widely tested in players");
}

Target EncodingOptions::target_for(const AudioFormat& audio, const Item& item,
                                   StreamContext& context) const {
  if (!format) refuse_foreign_extension(item);
  const Format* named = item.named_format();
  // A name counts unless --format says otherwise, so "--format flac -o a.oga" writes Ogg.
  const bool obeys_name =
      named && named->codec.is_compressed && (!format || &format->codec == &named->codec);
  const Format* asked = obeys_name ? named : format;
  if (!asked && named && has_audio_extension(item.output)) {
    context.note(NoteCode::kAdvice, "the output is compressed, whatever its name says");
  }
  if (const auto obstacle =
          obstacle_to_holding(asked ? asked->public_name : FileFormat::kFlac, audio)) {
    if (asked) throw Error(ErrorKind::kUnsupported, *obstacle + "; use --format mochi");
    context.note(NoteCode::kAdvice, *obstacle + ", so the output is .mochi");
  }
  return target_in(asked ? *asked : default_format(audio));
}

Target EncodingOptions::target_in(const Format& chosen) const {
  if (settings.level > chosen.codec.max_level) {
    throw Error(ErrorKind::kUsage, "FLAC's levels end at -8; for -9, add --format mochi");
  }
  Target target = settings;
  target.format = &chosen;
  return target;
}

}  // namespace mochi::cli
