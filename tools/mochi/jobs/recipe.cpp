#include "jobs/recipe.h"

#include "api/formats/formats.h"
#include "containers/read/other_codecs.h"
#include "flac/writer.h"
#include "metadata/text.h"

namespace mochi::cli {
namespace {

bool is_wanted(bool compressed, Wanted wanted) {
  return wanted == Wanted::kAnyAudio || compressed == (wanted == Wanted::kCompressed);
}

}  // namespace

bool is_named_as(const fs::path& path, Wanted wanted) {
  const std::string extension = upper_case(extension_of(path));
  return has_audio_extension(path) && !has_ogg_extension(path) && !is_apple_double(path) &&
         is_wanted(extension == "FLAC" || extension == "MOCHI", wanted);
}

/// Whether a file that is named as Ogg, and does not start as FLAC, is damaged Ogg FLAC. A sound
/// file names its codec on its first pages.
bool is_damaged_ogg_flac(Input& input, const fs::path& path) {
  if (!has_ogg_extension(path) || is_apple_double(path)) return false;
  const std::string_view start = as_text(input.peek(4096));
  const auto has = [start](std::string_view mark) { return start.find(mark) != start.npos; };
  if (has("vorbis") || has("OpusHead") || has("Speex   ") || has("theora")) return false;
  return upper_case(extension_of(path)) == "OGA" || has("FLAC") || has("fLaC");
}

std::unique_ptr<AudioReader> open_damaged_ogg(Input& input, StreamContext& context) {
  try {
    return open_audio(input, context);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnsupported) throw;
    throw Error(ErrorKind::kDamaged, "the first Ogg page names no known codec", {.byte = 0});
  }
}

std::unique_ptr<AudioReader> open_item(Input& input, const Item& item, Wanted wanted,
                                       StreamContext& context, const ReadOptions& options) {
  const bool compressed = starts_compressed(input);
  if (!compressed && wanted != Wanted::kUncompressed && item.from_folder_scan &&
      is_damaged_ogg_flac(input, item.input)) {
    return open_damaged_ogg(input, context);
  }
  const bool may_pass = item.from_folder_scan &&
                        (compressed ? !is_wanted(true, wanted) : !is_named_as(item.input, wanted));
  if (may_pass && (compressed || wanted == Wanted::kCompressed)) return nullptr;
  std::unique_ptr<AudioReader> reader;
  try {
    reader =
        may_pass ? try_open_audio(input, context, options) : open_audio(input, context, options);
  } catch (const Error& error) {
    // A mirror takes a lossy WAV file as it takes an MP3 file.
    const bool may_copy =
        item.if_other == IfOther::kCopy && !compressed && wanted != Wanted::kCompressed;
    if (error.kind() != ErrorKind::kUnsupported || !(may_pass || may_copy)) throw;
    context.note(NoteCode::kAdvice, std::string("passed over: ") + error.what());
    return nullptr;
  }
  if (wanted == Wanted::kCompressed) require_compressed(*reader);
  return reader;
}

std::optional<FileFormat> format_named_by(const Item& item) {
  if (item.needs_extension) return std::nullopt;
  const std::string extension = upper_case(extension_of(item.output));
  if (extension == "FLAC" || has_ogg_extension(item.output)) return FileFormat::kFlac;
  return extension == "MOCHI" ? std::optional(FileFormat::kMochi) : std::nullopt;
}

void refuse_foreign_extension(const Item& item) {
  const std::string extension = item.needs_extension ? "" : extension_of(item.output);
  if (!containers::is_other_codec_extension(extension)) return;
  throw Error(ErrorKind::kUsage, "mochi writes no ." + extension +
                                     " files, only FLAC, .mochi and uncompressed audio; choose "
                                     "another name with -o");
}

Product compressed_product(const EncodeOptions& options, const Item& item) {
  const bool is_flac = options.format == FileFormat::kFlac;
  if (is_flac && !item.needs_extension && has_ogg_extension(item.output)) {
    return {Container::kOggFlac, "oga",
            [options](Sink& sink, const Description& description, StreamContext& context) {
              flac::Settings settings = flac_settings(options, description.format);
              settings.is_ogg = true;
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
