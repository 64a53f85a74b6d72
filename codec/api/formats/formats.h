// The table of formats, and opening any input by its content.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "api/formats/codec.h"

namespace mochi {

/// A row of the table.
struct Format {
  Container container;
  FileFormat public_name;  ///< kOther if a caller of the library cannot ask for it.
  std::string_view name;
  std::string_view extensions;  ///< Separated by spaces, the usual one first.
  const Codec& codec;
  /// Whether a file's metadata can be changed, and recovery data added, without encoding it again.
  bool is_editable = false;
  int sndfile_type = 0;  ///< libsndfile's number for a rare container.

  std::string extension() const { return std::string(extensions.substr(0, extensions.find(' '))); }
};

/// The first row for this container.
const Format& format_of(Container container);
/// Throws kUsage for kOther, or a number that is no format.
const Format& format_of(FileFormat public_name);
/// By an extension without its dot, in any case. Null if no row has it.
const Format* format_with_extension(std::string_view extension);
/// Whether the extension is that of audio that mochi neither reads nor writes, such as "mp3".
bool is_foreign_extension(std::string_view extension);

/// The kind of file that was compressed, or WAV if that was not kept.
const Format& original_format(const Description& description);
/// FLAC, or .mochi for audio that FLAC cannot hold.
const Format& default_format(const AudioFormat& audio);
/// As FileInfo names a file that is read, which does not tell AIFF-C from AIFF.
FileFormat file_format_of(Container container);

inline bool is_compressed(Container container) { return format_of(container).codec.is_compressed; }
/// Whether `input` starts as a FLAC or .mochi file does.
bool starts_compressed(Input& input);
/// Throws unless the reader is one of FLAC or .mochi.
void require_compressed(const AudioReader& reader);

/// Opens a file that starts as some kind of audio file does, and returns null for any other.
std::unique_ptr<AudioReader> try_open_audio(Input& input, StreamContext& context,
                                            const ReadOptions& options = {});
/// Also looks for a .mochi or FLAC file that has lost its start, and throws if it finds neither.
std::unique_ptr<AudioReader> open_audio(Input& input, StreamContext& context,
                                        const ReadOptions& options = {});

}  // namespace mochi
