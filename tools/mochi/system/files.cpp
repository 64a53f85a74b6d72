#include "system/files.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "base/input.h"

namespace mochi::cli {
namespace {

/// Whether to try again after a failed call. A caller may hand over a pipe that does not block.
bool is_transient(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted = {descriptor, event, 0};
  return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace

Error io_error(const std::string& action) {
  const std::string cause = std::generic_category().message(errno);
  return {ErrorKind::kIo, "cannot " + action + ": " + cause};
}

std::optional<FileId> id_of(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileId{status.st_dev, status.st_ino};
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

int Descriptor::release() { return std::exchange(number_, -1); }

InputFile::InputFile(const fs::path& path)
    : file_(is_standard_stream(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (file_.get() < 0 || fstat(file_.get(), &status_) != 0) throw io_error("open it");
  if (S_ISDIR(status_.st_mode)) {
    throw Error(ErrorKind::kUsage, "this is a folder; -r takes the files in it");
  }
  if (!S_ISREG(status_.st_mode)) return;
  if (is_standard_stream(path)) {
    origin_ = std::clamp<off_t>(lseek(file_.get(), 0, SEEK_CUR), 0, status_.st_size);
  }
  size_ = status_.st_size - origin_;
}

size_t InputFile::read(std::span<uint8_t> into) {
  for (;;) {
    const ssize_t count = ::read(file_.get(), into.data(), into.size());
    if (count >= 0) return count;
    if (!is_transient(file_.get(), POLLIN)) throw io_error("read it");
  }
}

void InputFile::seek(uint64_t offset) {
  if (!size_) return Source::seek(offset);
  if (lseek(file_.get(), static_cast<off_t>(origin_ + offset), SEEK_SET) < 0) {
    throw io_error("seek in it");
  }
}

Bytes read_file(const fs::path& path, uint64_t limit) {
  try {
    InputFile file(path);
    Input input(file);
    Bytes bytes = input.read(limit);
    if (!input.at_end()) {
      throw Error(ErrorKind::kUnsupported, "it has over " + std::to_string(limit) + " bytes");
    }
    return bytes;
  } catch (const Error& error) {
    throw Error(error.kind(), path.string() + ": " + error.what());
  }
}

void print(std::string_view text) { write_all(STDOUT_FILENO, as_bytes(text), "standard output"); }

void write_all(int descriptor, ByteView bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(count);
    } else if (!is_transient(descriptor, POLLOUT)) {
      throw io_error("write " + name);
    }
  }
}

}  // namespace mochi::cli
