#include "containers/read/spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>

namespace mochi::containers {
namespace {

[[noreturn]] void fail_to_spool() {
  const std::string cause = std::generic_category().message(errno);
  throw Error(ErrorKind::kIo, "a pipe in this format needs a temporary file, which failed (" +
                                  cause + "); set TMPDIR to a folder with room, or use a file");
}

}  // namespace

Spool::Spool() {
  const char* folder = std::getenv("TMPDIR");
  std::string name = std::string(folder && *folder ? folder : "/tmp") + "/mochi-XXXXXX";
  descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail_to_spool();
  unlink(name.c_str());
}

Spool::~Spool() { close(descriptor_); }

size_t Spool::read(std::span<uint8_t> into) {
  for (;;) {
    const ssize_t count = pread(descriptor_, into.data(), into.size(), position_);
    if (count >= 0) {
      position_ += count;
      return count;
    }
    if (errno != EINTR) fail_to_spool();
  }
}

void Spool::rewrite(uint64_t offset, ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail_to_spool();
    offset += count;
    bytes = bytes.subspan(count);
  }
  size_ = std::max(size_, offset);
}

}  // namespace mochi::containers
