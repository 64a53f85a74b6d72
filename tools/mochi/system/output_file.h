#pragma once

#include <tuple>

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

  using platform::OutputFile::copy_permissions;
  /// Until flac_compat/replay_gain.cpp calls copy_all_attributes.
  void copy_permissions(const FileStatus& /*of_the_replaced*/) {
    std::ignore = copy_all_attributes(InputFile(path()));
  }
};

inline bool means_standard_output(const fs::path& path) {
  return is_standard_stream(path) || platform::names_standard_output(path);
}

/// Until verbs/compare.cpp and compare/trial.cpp use platform::TemporaryName.
struct TemporaryName : platform::TemporaryName {
  using platform::TemporaryName::TemporaryName;
  std::string path() const { return platform::TemporaryName::path().string(); }
  static fs::path unique(const fs::path& prefix) { return platform::unique_name(prefix); }
};

}  // namespace mochi::cli
