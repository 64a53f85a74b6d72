#include "system/output_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <tuple>

namespace mochi::cli {
namespace {

Error exists_error(const std::string& name) {
  return {ErrorKind::kUsage, name + " exists; use -f to replace it"};
}

bool can_name_descriptors() {
  static const bool can = access("/proc/self/fd", X_OK) == 0;
  return can;
}

}  // namespace

OutputFile::OutputFile(const fs::path& path, bool may_replace)
    : path_(path),
      name_(is_standard_stream(path) ? "standard output" : path.string()),
      may_replace_(may_replace) {
  if (is_standard_stream(path) || path == "/dev/stdout" || path == "/dev/fd/1") {
    if (isatty(STDOUT_FILENO) != 0 && !may_replace) {
      throw Error(ErrorKind::kUsage, "standard output is a terminal; redirect it, or use -f");
    }
    open_directly(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3));
    return;
  }
  struct stat old {};
  if (stat(path.c_str(), &old) == 0) {
    if (!S_ISREG(old.st_mode) && !S_ISBLK(old.st_mode)) {
      open_directly(open(path.c_str(), O_WRONLY | O_CLOEXEC));
      return;
    }
    if (S_ISBLK(old.st_mode)) throw Error(ErrorKind::kUsage, name_ + " is a disk, not a file");
    if (!may_replace) throw exists_error(name_);
    if (fs::is_symlink(path)) path_ = fs::canonical(path);  // Replace the file, and keep the link.
  } else if (errno != ENOENT) {
    throw io_error("create " + name_);
  }
  open_draft();
}

void OutputFile::open_directly(int descriptor) {
  file_ = Descriptor(descriptor);
  struct stat status {};
  if (descriptor < 0 || fstat(descriptor, &status) != 0) throw io_error("open " + name_);
  if (S_ISREG(status.st_mode) && (fcntl(descriptor, F_GETFL) & O_APPEND) == 0) {
    origin_ = lseek(descriptor, 0, SEEK_CUR);
  }
}

void OutputFile::open_draft() {
  origin_ = 0;
#ifdef O_TMPFILE
  if (can_name_descriptors()) {
    file_ = Descriptor(open(folder().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
    draft_ = "/proc/self/fd/" + std::to_string(file_.get());
    if (file_.get() >= 0) return;
  }
#endif
  draft_ = temporary_.emplace(TemporaryName::unique(folder() / ".mochi-")).path();
  file_ = Descriptor(open(draft_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666));
  if (file_.get() < 0) throw io_error("create " + name_);
}

void OutputFile::write(ByteView bytes) {
  write_all(file_.get(), bytes, name_);
  size_ += bytes.size();
}

void OutputFile::rewrite(uint64_t offset, ByteView bytes) {
  for (offset += origin_.value(); !bytes.empty();) {
    const ssize_t count =
        pwrite(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw io_error("write " + name_);
    bytes = bytes.subspan(count);
    offset += count;
  }
}

// Some file systems have no owners, modes or times; the audio matters more, so these never fail.

void OutputFile::copy_permissions(const struct stat& from) {
  if (!is_file()) return;
  if (from.st_uid != geteuid() || from.st_gid != getegid()) {
    if (fchown(file_.get(), from.st_uid, from.st_gid) != 0) {
      std::ignore = fchown(file_.get(), static_cast<uid_t>(-1), from.st_gid);
    }
  }
  fchmod(file_.get(), from.st_mode & 0777);
}

void OutputFile::copy_times(const struct stat& from) {
  const timespec times[2] = {from.st_atim, from.st_mtim};
  if (is_file()) futimens(file_.get(), times);
}

void OutputFile::commit(Durability durability) {
  const bool on_disk = is_file() && durability == Durability::kOnDisk;
  if (on_disk && fsync(file_.get()) != 0) throw io_error("write " + name_);
  // Some file systems report a failed write only on closing. A draft without a name would vanish
  // with its last descriptor, so close a copy.
  const bool nameless = is_file() && !temporary_;
  if (close(nameless ? dup(file_.get()) : file_.release()) != 0) throw io_error("write " + name_);
  if (is_file()) publish();
  if (on_disk) {
    const Descriptor parent(open(folder().c_str(), O_RDONLY | O_CLOEXEC));
    if (parent.get() < 0 || (fsync(parent.get()) != 0 && errno != EINVAL)) {
      throw io_error("sync " + name_);
    }
  }
}

void OutputFile::publish() {
  const auto link_as = [&](const char* name) {
    return linkat(AT_FDCWD, draft_.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  };
  // A link never replaces anything, not even a file that appeared in the meantime.
  if (link_as(path_.c_str())) return;
  if (!may_replace_ && fs::exists(fs::symlink_status(path_))) throw exists_error(name_);
  if (!temporary_ &&
      !link_as(temporary_.emplace(TemporaryName::unique(folder() / ".mochi-")).path().c_str())) {
    throw io_error("create " + name_);
  }
  if (std::rename(temporary_->path().c_str(), path_.c_str()) != 0) {
    throw io_error("create " + name_);
  }
}

void create_folders(const fs::path& path) {
  std::error_code failure;
  fs::create_directories(path, failure);
  if (failure) {
    throw Error(ErrorKind::kIo, "cannot create " + path.string() + ": " + failure.message());
  }
}

}  // namespace mochi::cli
