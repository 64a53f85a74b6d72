#include "jobs/recipe.h"

#include "api/formats.h"
#include "flac/writer.h"
#include "metadata/text.h"

namespace mochi::cli {
namespace {

bool is_wanted(bool compressed, Wanted wanted) {
  return wanted == Wanted::kAnyAudio || compressed == (wanted == Wanted::kCompressed);
}

bool is_named_as(const fs::path& path, Wanted wanted) {
  const std::string extension = upper_case(extension_of(path));
  // macOS leaves a "._NAME" of its own beside each file that it copies to a foreign disk.
  return has_audio_extension(path) && !has_ogg_extension(path) &&
         !path.filename().string().starts_with("._") &&
         is_wanted(extension == "FLAC" || extension == "MOCHI", wanted);
}

}  // namespace

std::unique_ptr<AudioReader> open_item(Input& input, const Item& item, Wanted wanted,
                                       StreamContext& context,
                                       const containers::ReadOptions& options) {
  const bool compressed = starts_compressed(input);
  if (item.from_folder_scan &&
      (compressed ? !is_wanted(true, wanted) : !is_named_as(item.input, wanted))) {
    if (compressed || wanted == Wanted::kCompressed) return nullptr;
    try {
      return try_open_audio(input, context, options);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kUnsupported) throw;
      context.note(std::string("passed over: ") + error.what());
      return nullptr;
    }
  }
  std::unique_ptr<AudioReader> reader = open_audio(input, context, options);
  if (wanted == Wanted::kCompressed) require_compressed(*reader);
  return reader;
}

std::optional<FileFormat> format_named_by(const Item& item) {
  if (item.needs_extension) return std::nullopt;
  const std::string extension = upper_case(extension_of(item.output));
  if (extension == "FLAC" || has_ogg_extension(item.output)) return FileFormat::kFlac;
  return extension == "MOCHI" ? std::optional(FileFormat::kMochi) : std::nullopt;
}

Product compressed_product(const EncodeOptions& options, const Item& item) {
  const bool is_flac = options.format == FileFormat::kFlac;
  if (is_flac && !item.needs_extension && has_ogg_extension(item.output)) {
    return {Container::kOggFlac, "oga",
            [options](Sink& sink, const Description& description, StreamContext& context) {
              flac::Settings settings = flac_settings(options, description.format);
              settings.ogg_serial =
                  static_cast<uint32_t>(description.frames.value_or(0));  // Repeatable, yet varied.
              return flac::make_writer(sink, description, settings, context);
            }};
  }
  return {is_flac ? Container::kFlac : Container::kMochi, is_flac ? "flac" : "mochi",
          [options](Sink& sink, const Description& description, StreamContext& context) {
            return make_encoder(sink, description, options, context);
          }};
}

Product uncompressed_product(const containers::Target& target) {
  return {target.container, containers::extension_of(target),
          [target](Sink& sink, const Description& description, StreamContext& context) {
            return containers::make_writer(sink, description, target, context);
          }};
}

}  // namespace mochi::cli
