#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mochi/io.h"
#include "platform/input_file.h"
#include "platform/interrupts.h"
#include "platform/names.h"

namespace mochi::platform {

struct OutputOptions {
  bool may_replace = false;
  /// kOwner suits a file that will get another's permissions: nobody can open it before that.
  Audience audience = Audience::kUsual;
  /// For an output that cannot be made again, such as a recording. The draft is NAME.partial.EXT,
  /// or NAME.2.partial.EXT and so on if that is taken. It stays if anything was written but never
  /// committed.
  bool keeps_partial = false;
  /// Takes the attributes of the file that it replaces, as far as it can, as writing over it would.
  bool keeps_attributes = false;
};

/// An output that appears under its name whole or not at all. Until `commit` it is a draft. Where
/// the system allows, the draft has no name, so that even a killed process leaves nothing;
/// elsewhere it has a temporary name. Devices and named pipes are written directly.
class OutputFile : public Sink {
 public:
  using Durability = platform::Durability;

  /// A file that exists and may not be replaced is kUsage with std::errc::file_exists, here or when
  /// the draft is published. One that changes in between is not replaced either, which is kIo.
  /// Through a link, the file is replaced and the link stays.
  OutputFile(const Path& path, const OutputOptions& options) { open(path, options); }
  ~OutputFile() override;

  void write(std::span<const uint8_t> bytes) override;
  bool can_rewrite() const override { return origin_.has_value(); }
  void rewrite(uint64_t offset, std::span<const uint8_t> bytes) override;

  uint64_t size() const { return size_; }
  /// Whether this will become a file, which `draft` can read until then.
  bool is_file() const { return !draft_.empty(); }
  const Path& draft() const { return draft_; }
  const Path& path() const { return path_; }
  /// Whether the draft would stay if this were destroyed now.
  bool leaves_partial() const { return is_partial() && size_ > 0; }

  /// See attributes.h. They leave a device or a pipe alone.
  void copy_permissions(const InputFile& from);
  void copy_times(const FileStatus& from);
  /// Makes this the next version of `old`, the file that has the name now. It gets all of that
  /// file's attributes, and is published only if the file is still as it was when it was opened.
  /// Returns a sentence for each thing that cannot be carried over.
  [[nodiscard]] std::vector<std::string> succeed(const InputFile& old);

  void commit(Durability durability = Durability::kCached);
  /// The three steps of `commit`, for a caller that must hold a lock during `publish`, the quick
  /// one.
  void seal(Durability durability);
  void publish();
  void sync_name(Durability durability) const;

 protected:
  OutputFile() = default;
  void open(const Path& path, const OutputOptions& options);
  void open_directly(File stream);

 private:
  void open_draft(const std::string& name);
  void open_partial(const std::string& name);
  void keep_attributes();
  const Path& temporary_name();
  bool is_partial() const { return options_.keeps_partial && is_file() && !is_published_; }
  File& file() { return file_.value(); }

  Path path_;
  OutputOptions options_;
  std::optional<FileStatus> replaced_;  // As it must still be when the draft takes its name.
  std::optional<TemporaryName> temporary_;
  std::optional<File> file_;
  Path draft_;
  bool is_nameless_ = false;
  bool is_published_ = false;
  std::optional<uint64_t> origin_;  // Where in the file this output starts, if it can seek.
  uint64_t size_ = 0;
};

}  // namespace mochi::platform
