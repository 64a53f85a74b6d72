#pragma once

#include "base/note.h"
#include "platform/output_file.h"
#include "system/files.h"

namespace mochi::cli {

/// The platform's output, or for "-" standard output.
class OutputFile final : public platform::OutputFile {
 public:
  /// A terminal is written only if the options allow replacing.
  OutputFile(const fs::path& path, const platform::OutputOptions& options);
  OutputFile(const fs::path& path, bool may_replace)
      : OutputFile(path, platform::OutputOptions{.may_replace = may_replace}) {}

  /// Gives `note` a line for each attribute that cannot be carried over.
  void succeed(const InputFile& old, const NoteTaker& note);
};

inline bool means_standard_output(const fs::path& path) {
  return is_standard_stream(path) || platform::names_standard_output(path);
}

}  // namespace mochi::cli
