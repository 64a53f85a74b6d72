#include "verbs/encoding_options.h"

#include <fmt/core.h>

#include "dense/chunk/levels.h"
#include "flac/encode/settings.h"
#include "metadata/text.h"

namespace mochi::cli {
namespace {

std::optional<FileFormat> format_named(const std::string& name) {
  if (upper_case(name) == "FLAC") return FileFormat::kFlac;
  if (upper_case(name) == "MOCHI") return FileFormat::kMochi;
  return std::nullopt;
}

}  // namespace

void EncodingOptions::declare(CommandLine& line) {
  for (int level = 0; level <= dense::kMaxLevel; ++level) {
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
        format = format_named(name);
        if (!format) {
          throw Error(ErrorKind::kUsage, "--format must be flac or mochi, not '" + name + "'");
        }
      },
      "Default: as -o says, else FLAC if it can hold the input");
  line.flag(
      "--variable-blocks", settings.variable_blocks,
      "FLAC: search for the best block sizes; smaller, slower, less widely tested in players");
}

Product EncodingOptions::product_for(const AudioFormat& audio, const Item& item,
                                     StreamContext& context) const {
  if (!format) refuse_foreign_extension(item);
  EncodeOptions options = settings;
  const std::optional<FileFormat> asked = format ? format : format_named_by(item);
  if (!asked && !item.needs_extension && has_audio_extension(item.output)) {
    context.note(NoteCode::kAdvice, "the output is compressed, whatever its name says");
  }
  options.format = asked.value_or(FileFormat::kFlac);
  if (const auto what = flac::beyond_flac(audio); what && asked != FileFormat::kMochi) {
    if (asked) {
      throw Error(ErrorKind::kUnsupported,
                  fmt::format("FLAC cannot hold {}; use --format mochi", *what));
    }
    context.note(NoteCode::kAdvice,
                 fmt::format("FLAC cannot hold {}, so the output is .mochi", *what));
    options.format = FileFormat::kMochi;
  }
  if (options.format == FileFormat::kFlac && options.level > flac::kMaxLevel) {
    throw Error(ErrorKind::kUsage, "FLAC's levels end at -8; for -9, add --format mochi");
  }
  return compressed_product(options, item);
}

}  // namespace mochi::cli
