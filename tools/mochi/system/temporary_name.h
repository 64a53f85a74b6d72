#pragma once

#include <string>

namespace mochi::cli {

/// A file or a folder that is removed when this is destroyed, or the program is interrupted.
class TemporaryName {
 public:
  /// Register a name first and create it after, so that no signal comes between.
  explicit TemporaryName(std::string path);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  const std::string& path() const { return path_; }

  /// A name that starts with `prefix` and that no other process will pick.
  static std::string unique(const std::string& prefix);

 private:
  std::string path_;
};

}  // namespace mochi::cli
