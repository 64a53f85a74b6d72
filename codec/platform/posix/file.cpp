#include "platform/file.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "platform/posix/calls.h"

namespace mochi::platform {
namespace {

/// macOS refuses more than INT_MAX at once.
constexpr size_t kLargestTransfer = size_t{1} << 30;

/// Locks of an open file keep threads apart too. Those of old POSIX keep only processes apart.
#ifdef F_OFD_SETLK
constexpr int kSetLock = F_OFD_SETLK;
constexpr int kFindLock = F_OFD_GETLK;
#else
constexpr int kSetLock = F_SETLK;
constexpr int kFindLock = F_GETLK;
#endif

int open_descriptor(const Path& path, int flags, Audience audience = Audience::kUsual) {
  for (;;) {
    const int descriptor = open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY,
                                audience == Audience::kUsual ? 0666 : 0600);
    if (descriptor >= 0 || errno != EINTR) return descriptor;
  }
}

/// Repeats `call` while it fails for a passing reason. A caller may hand over a pipe that does not
/// block, so `event` is what to wait for.
template <class Call>
size_t transfer(const File& file, short event, const Call& call) {
  for (;;) {
    const ssize_t count = call(descriptor_of(file));
    if (count >= 0) return static_cast<size_t>(count);
    pollfd wanted = {descriptor_of(file), event, 0};
    if (errno == EAGAIN && poll(&wanted, 1, -1) >= 0) continue;
    if (errno != EINTR) fail_to(event == POLLIN ? "read" : "write", file.name());
  }
}

FileTime to_time(const timespec& time) {
  return {time.tv_sec, static_cast<uint32_t>(time.tv_nsec)};
}

}  // namespace

FileStatus to_status(const struct stat& status) {
  return {
      .id = {static_cast<uint64_t>(status.st_dev), status.st_ino},
      .kind = S_ISREG(status.st_mode)   ? FileKind::kRegular
              : S_ISDIR(status.st_mode) ? FileKind::kFolder
              : S_ISBLK(status.st_mode) ? FileKind::kDisk
                                        : FileKind::kStream,
      .size = static_cast<uint64_t>(status.st_size),
      .names = static_cast<uint32_t>(status.st_nlink),
#ifdef __APPLE__
      .accessed = to_time(status.st_atimespec),
      .modified = to_time(status.st_mtimespec),
      .changed = to_time(status.st_ctimespec),
#else
      .accessed = to_time(status.st_atim),
      .modified = to_time(status.st_mtim),
      .changed = to_time(status.st_ctim),
#endif
  };
}

int sync_descriptor(int descriptor) {
#ifdef F_FULLFSYNC
  if (fcntl(descriptor, F_FULLFSYNC) == 0) return 0;  // Not every file system has it.
#endif
  return fsync(descriptor);
}

File File::open_to_read(const Path& path, std::string name) {
  const int descriptor = open_descriptor(path, O_RDONLY);
  if (descriptor < 0) fail_to("open", name);
  return {descriptor, std::move(name)};
}

File File::open_to_write(const Path& path, std::string name) {
  const int descriptor = open_descriptor(path, O_WRONLY);
  if (descriptor < 0) fail_to("open", name);
  return {descriptor, std::move(name)};
}

std::optional<File> File::create(const Path& path, Audience audience, std::string name) {
  const int descriptor = open_descriptor(path, O_CREAT | O_EXCL | O_RDWR, audience);
  if (descriptor >= 0) return File(descriptor, std::move(name));
  if (errno != EEXIST) fail_to("create", name);
  return std::nullopt;
}

std::optional<File> File::create_nameless([[maybe_unused]] const Path& folder,
                                          [[maybe_unused]] Audience audience,
                                          [[maybe_unused]] std::string name) {
#ifdef O_TMPFILE
  static const bool has_aliases = access("/proc/self/fd", X_OK) == 0;
  const int descriptor = has_aliases ? open_descriptor(folder, O_TMPFILE | O_RDWR, audience) : -1;
  if (descriptor >= 0) return File(descriptor, std::move(name));
#endif
  return std::nullopt;
}

File File::create_temporary(std::string name) {
  const char* folder = std::getenv("TMPDIR");
  std::string path =
      std::string(folder != nullptr && *folder != 0 ? folder : "/tmp") + "/mochi-XXXXXX";
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) fail_to("create", name);
  unlink(path.c_str());
  return {descriptor, std::move(name)};
}

File File::standard(StandardStream stream, std::string name) {
  return {static_cast<Handle>(stream), std::move(name), /*is_owned=*/false};
}

File::~File() {
  if (is_owned_ && handle_ != kClosed) ::close(descriptor_of(*this));
}

size_t File::read(std::span<uint8_t> into) {
  return transfer(*this, POLLIN, [&](int descriptor) {
    return ::read(descriptor, into.data(), std::min(into.size(), kLargestTransfer));
  });
}

size_t File::read_at(uint64_t offset, std::span<uint8_t> into) const {
  return transfer(*this, POLLIN, [&](int descriptor) {
    return pread(descriptor, into.data(), std::min(into.size(), kLargestTransfer),
                 static_cast<off_t>(offset));
  });
}

void File::write(std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    bytes = bytes.subspan(transfer(*this, POLLOUT, [&](int descriptor) {
      return ::write(descriptor, bytes.data(), std::min(bytes.size(), kLargestTransfer));
    }));
  }
}

void File::write_at(uint64_t offset, std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    const size_t count = transfer(*this, POLLOUT, [&](int descriptor) {
      return pwrite(descriptor, bytes.data(), std::min(bytes.size(), kLargestTransfer),
                    static_cast<off_t>(offset));
    });
    bytes = bytes.subspan(count);
    offset += count;
  }
}

void File::sync() {
  if (sync_descriptor(descriptor_of(*this)) != 0) fail_to("write", name_);
}

void File::close() {
  if (!is_owned_) return check_writes();
  if (::close(static_cast<int>(std::exchange(handle_, kClosed))) != 0) fail_to("write", name_);
}

void File::check_writes() {
  const int copy = fcntl(descriptor_of(*this), F_DUPFD_CLOEXEC, 0);
  if (copy < 0 || ::close(copy) != 0) fail_to("write", name_);
}

bool File::try_lock() const {
  // An exclusive lock needs the right to write, which replacing a file does not. So each editor
  // takes a shared lock, and then looks whether it is alone. flock() would do without that, but
  // would clash with a script that wraps mochi in the flock program.
  struct flock lock {};
  lock.l_type = F_RDLCK;
  lock.l_whence = SEEK_SET;
  lock.l_start = kLockedByte;
  lock.l_len = 1;
  if (fcntl(descriptor_of(*this), kSetLock, &lock) != 0) return true;
  lock.l_type = F_WRLCK;
  return fcntl(descriptor_of(*this), kFindLock, &lock) != 0 || lock.l_type == F_UNLCK ||
         lock.l_start != kLockedByte;
}

void sleep_for(std::chrono::milliseconds time) { poll(nullptr, 0, static_cast<int>(time.count())); }

FileStatus File::status() const {
  struct stat status {};
  if (fstat(descriptor_of(*this), &status) != 0) fail_to("open", name_);
  return to_status(status);
}

std::optional<uint64_t> File::position() const {
  const off_t offset = lseek(descriptor_of(*this), 0, SEEK_CUR);
  if (offset < 0 || (fcntl(descriptor_of(*this), F_GETFL) & O_APPEND) != 0) return std::nullopt;
  return offset;
}

Path File::alias() const { return "/proc/self/fd/" + std::to_string(handle_); }

}  // namespace mochi::platform
