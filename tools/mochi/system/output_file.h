#pragma once

#include <optional>

#include "system/files.h"
#include "system/temporary_name.h"

namespace mochi::cli {

/// An output that appears under its name whole or not at all. Until `commit` it has no name where
/// the system allows that, so that even SIGKILL leaves nothing, and a temporary one elsewhere.
/// Standard output, devices and named pipes are written directly.
class OutputFile final : public Sink {
 public:
  /// Throws if the file exists and may not be replaced.
  OutputFile(const fs::path& path, bool may_replace);

  void write(ByteView bytes) override;
  bool can_rewrite() const override { return origin_.has_value(); }
  void rewrite(uint64_t offset, ByteView bytes) override;

  uint64_t size() const { return size_; }
  /// Whether this will become a file, which `draft` can read until then.
  bool is_file() const { return !draft_.empty(); }
  const fs::path& draft() const { return draft_; }

  /// Gives the file the permissions, and as far as allowed the owner, of another.
  void copy_permissions(const struct stat& from);
  void copy_times(const struct stat& from);

  enum class Durability : uint8_t {
    kCached,
    kOnDisk,  ///< Survives a power cut. For an output that takes the place of the only other copy.
  };
  void commit(Durability durability = Durability::kCached);

 private:
  void open_directly(int descriptor);
  void open_draft();
  void publish();
  fs::path folder() const { return path_.has_parent_path() ? path_.parent_path() : "."; }

  fs::path path_;
  std::string name_;  // For messages.
  bool may_replace_;
  Descriptor file_;
  std::optional<TemporaryName> temporary_;
  fs::path draft_;
  std::optional<uint64_t> origin_;  // Where in the file this output starts, if it can seek.
  uint64_t size_ = 0;
};

void create_folders(const fs::path& path);

}  // namespace mochi::cli
