#include "inputs/open_item.h"

#include "api/formats/facts.h"
#include "metadata/text.h"

namespace mochi::cli {
namespace {

bool is_wanted(bool compressed, Wanted wanted) {
  return wanted == Wanted::kAnyAudio || compressed == (wanted == Wanted::kCompressed);
}

/// Whether a file that is named as Ogg, and does not start as FLAC, is damaged Ogg FLAC. A sound
/// file names its codec on its first pages.
bool is_damaged_ogg_flac(Input& input, const fs::path& path) {
  return has_ogg_extension(path) && !is_apple_double(path) && !names_other_ogg_codec(input) &&
         (upper_case(extension_of(path)) == "OGA" || mentions_flac(input));
}

std::unique_ptr<AudioReader> open_damaged_ogg(Input& input, StreamContext& context) {
  try {
    return open_audio(input, context);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnsupported) throw;
    throw Error(ErrorKind::kDamaged, "the first Ogg page names no known codec", {.byte = 0});
  }
}

}  // namespace

bool is_named_as(const fs::path& path, Wanted wanted) {
  return has_audio_extension(path) && !has_ogg_extension(path) && !is_apple_double(path) &&
         is_wanted(format_named_by(path)->codec.is_compressed, wanted);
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
    // --copy-others copies a lossy WAV file, just as it copies an MP3 file.
    const bool may_copy =
        item.if_other == IfOther::kCopy && !compressed && wanted != Wanted::kCompressed;
    if (error.kind() != ErrorKind::kUnsupported || !(may_pass || may_copy)) throw;
    context.note(NoteCode::kAdvice, std::string("passed over: ") + error.what());
    return nullptr;
  }
  if (wanted == Wanted::kCompressed) require_compressed(*reader);
  return reader;
}

void refuse_foreign_extension(const Item& item) {
  const std::string extension = item.needs_extension ? "" : extension_of(item.output);
  if (!is_foreign_extension(extension)) return;
  throw Error(ErrorKind::kUsage, "mochi writes no ." + extension +
                                     " files, only FLAC, .mochi and uncompressed audio; choose "
                                     "another name with -o");
}

void require_writable(const Item& item, bool force) {
  const std::error_code obstacle = platform::obstacle_to_writing(item.input);
  if (obstacle && !force) throw SystemError("write it without -f", obstacle);
}

}  // namespace mochi::cli
