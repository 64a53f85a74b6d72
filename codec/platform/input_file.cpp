#include "platform/input_file.h"

#include <algorithm>
#include <utility>

namespace mochi::platform {

InputFile::InputFile(File file) : file_(std::move(file)), status_(file_.status()) {
  if (status_.kind == FileKind::kFolder) {
    throw SystemError(ErrorKind::kUsage, file_.name() + " is a folder",
                      std::make_error_code(std::errc::is_a_directory));
  }
  if (status_.kind != FileKind::kRegular) return;
  if (file_.is_standard()) origin_ = std::min(file_.position().value_or(0), status_.size);
  size_ = status_.size - origin_;
}

size_t InputFile::read(std::span<uint8_t> into) {
  if (!size_) return file_.read(into);
  if (has_met_end_ || into.empty()) return 0;
  if (position_ >= suspect_end_) {
    if (const std::optional<size_t> count = try_read(into)) return *count;
    suspect_end_ = position_ + into.size();
  }
  return read_one_sector(into);
}

void InputFile::seek(uint64_t offset) {
  if (!size_) return Source::seek(offset);
  position_ = offset;
  has_met_end_ = false;
  suspect_end_ = 0;
}

void InputFile::require_unchanged() const {
  if (!size_) return;
  // A new name or other permissions leave the contents as they were.
  if (const FileStatus now = file_.status();
      now.size != status_.size || now.modified != status_.modified) {
    throw Error(ErrorKind::kIo, "it changed while it was being read");
  }
}

/// Returns nothing if the disk cannot read some of it.
std::optional<size_t> InputFile::try_read(std::span<uint8_t> into) {
  try {
    const size_t count = read_at(origin_ + position_, into);
    position_ += count;
    has_met_end_ = count < into.size() && position_ == size_;
    return count;
  } catch (const SystemError& error) {
    if (error.code() != std::errc::io_error) throw;
    return std::nullopt;
  }
}

size_t InputFile::read_one_sector(std::span<uint8_t> into) {
  const uint64_t sector = (origin_ + position_) / kSectorBytes;
  const uint64_t end = std::min((sector + 1) * kSectorBytes - origin_, size_.value_or(0));
  if (position_ >= end) return 0;
  into = into.first(std::min<uint64_t>(into.size(), end - position_));
  if (!bad_sectors_.contains(sector)) {
    if (const std::optional<size_t> count = try_read(into)) return *count;
    const SystemError error(ErrorKind::kDamaged, "the disk cannot read a sector",
                            std::make_error_code(std::errc::io_error), {.byte = position_});
    if (!report_bad_sector_) throw SystemError(error);
    if (!bad_sectors_.contains(sector - 1)) report_bad_sector_(error);
    bad_sectors_.insert(sector);
  }
  std::ranges::fill(into, uint8_t{0});
  position_ += into.size();
  return into.size();
}

}  // namespace mochi::platform
