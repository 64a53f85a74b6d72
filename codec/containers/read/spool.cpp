#include "containers/read/spool.h"

#include <algorithm>

namespace mochi::containers {

Spool::Spool()
    : file_(platform::File::create_temporary(
          "the temporary file in TMPDIR that a pipe in this format needs")) {}

size_t Spool::read(std::span<uint8_t> into) {
  const size_t count = file_.read_at(position_, into);
  position_ += count;
  return count;
}

void Spool::rewrite(uint64_t offset, ByteView bytes) {
  file_.write_at(offset, bytes);
  size_ = std::max(size_, offset + bytes.size());
}

}  // namespace mochi::containers
