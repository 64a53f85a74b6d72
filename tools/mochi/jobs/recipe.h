#pragma once

#include <functional>
#include <memory>
#include <string>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "containers/containers.h"
#include "inputs/inputs.h"
#include "mochi/encoder.h"

namespace mochi::cli {

/// What is to be written for one input.
struct Product {
  Container container = Container::kFlac;
  std::string extension;
  std::function<std::unique_ptr<AudioWriter>(Sink&, const Description&, StreamContext&)>
      make_writer;
  /// If set, it makes the output from the input's bytes, and no audio is moved.
  std::function<void(Input&, Sink&, StreamContext&)> copy{};
  /// Whether it takes the place of its input only if it is smaller.
  bool must_shrink = false;
};

/// What a verb does with each file. A Job does all the rest: safety, progress and reports.
/// Several threads call these at once, and more than once for a file.
struct Recipe {
  /// Returns null to pass the file over.
  std::function<std::unique_ptr<AudioReader>(Input&, const Item&, StreamContext&)> open;
  /// Unset if the audio is only to be read.
  std::function<Product(const AudioReader&, const Item&, StreamContext&)> plan{};
  /// Called once all the audio is read, with whether any damage was met.
  std::function<void(Input&, bool, StreamContext&)> conclude{};
};

enum class Wanted : uint8_t { kAnyAudio, kUncompressed, kCompressed };

/// Whether the extension is that of such a file.
bool is_named_as(const fs::path& path, Wanted wanted);

/// Opens a file that was named, or throws. A file that was found in a folder is passed over if it
/// is not what is wanted, unless its extension shows that it is such a file, and damaged.
std::unique_ptr<AudioReader> open_item(Input& input, const Item& item, Wanted wanted,
                                       StreamContext& context, const ReadOptions& options = {});

/// By the extension of an output that the user named.
std::optional<FileFormat> format_named_by(const Item& item);

/// Throws if the user named an output as if it were of a format that mochi does not write.
void refuse_foreign_extension(const Item& item);

/// FLAC goes into Ogg if the item names an .oga or .ogg file.
Product compressed_product(const EncodeOptions& options, const Item& item);
Product uncompressed_product(const containers::Target& target);

}  // namespace mochi::cli
