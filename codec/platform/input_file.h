#pragma once

#include <functional>
#include <optional>
#include <set>

#include "mochi/io.h"
#include "platform/file.h"

namespace mochi::platform {

/// A file or a pipe as a Source. A small file costs four calls to the system: open, status, read
/// and close. An unreadable sector is an error of kind kDamaged that names its offset.
class InputFile : public Source {
 public:
  static constexpr size_t kSectorBytes = 512;

  explicit InputFile(const Path& path) : InputFile(File::open_to_read(path, path.string())) {}
  explicit InputFile(File file);

  size_t read(std::span<uint8_t> into) override;
  std::optional<uint64_t> size() const override { return size_; }
  void seek(uint64_t offset) override;

  /// From now on unreadable sectors give zeros, and `report` hears once of each run of them.
  void read_past_bad_sectors(std::function<void(const Error&)> report) {
    report_bad_sector_ = std::move(report);
  }

  const File& file() const { return file_; }
  /// As it was on opening.
  const FileStatus& status() const { return status_; }
  FileId id() const { return status_.id; }
  /// Throws kIo if the file has changed since, as what was read of it may then not fit together.
  void require_unchanged() const;

 protected:
  /// Tests put a failing disk here.
  virtual size_t read_at(uint64_t offset, std::span<uint8_t> into) {
    return file_.read_at(offset, into);
  }

 private:
  std::optional<size_t> try_read(std::span<uint8_t> into);
  size_t read_one_sector(std::span<uint8_t> into);

  File file_;
  FileStatus status_;
  uint64_t origin_ = 0;  // Standard input may be a file that someone has begun to read.
  std::optional<uint64_t> size_;
  uint64_t position_ = 0;  // Our own, as the system's would be shared with a forked child.
  bool has_met_end_ = false;

  // The end of the last read that failed. Up to here, sectors are read one by one, as a failing
  // disk is slow to report each error.
  uint64_t suspect_end_ = 0;
  std::set<uint64_t> bad_sectors_;
  std::function<void(const Error&)> report_bad_sector_;
};

}  // namespace mochi::platform
