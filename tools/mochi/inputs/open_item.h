#pragma once

#include <memory>

#include "inputs/inputs.h"

namespace mochi::cli {

enum class Wanted : uint8_t { kAnyAudio, kUncompressed, kCompressed };

/// Whether the extension is that of such a file.
bool is_named_as(const fs::path& path, Wanted wanted);

/// Opens a file that was named, or throws. A file that was found in a folder is passed over if it
/// is not what is wanted, unless its extension shows that it is such a file, and damaged.
std::unique_ptr<AudioReader> open_item(Input& input, const Item& item, Wanted wanted,
                                       StreamContext& context, const ReadOptions& options = {});

/// Throws if the user named an output as if it were of a format that mochi does not write.
void refuse_foreign_extension(const Item& item);

/// For a verb that changes a file where it lies: throws if the file is read-only, unless `force`.
void require_writable(const Item& item, bool force);

}  // namespace mochi::cli
