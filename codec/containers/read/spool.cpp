#include "containers/read/spool.h"

#include <algorithm>

namespace mochi::containers {

Spool::Spool() : file_(platform::File::create_temporary("a temporary file in TMPDIR")) {}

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
