// WebAssembly has no files. The core asks only for temporary ones, which are held in memory.
#include "platform/file.h"

#include <algorithm>
#include <vector>

namespace mochi::platform {
namespace {

using Contents = std::vector<uint8_t>;

Contents& contents_of(const File& file) { return *reinterpret_cast<Contents*>(file.handle()); }

}  // namespace

File File::create_temporary(std::string name) {
  return {reinterpret_cast<Handle>(new Contents), std::move(name)};
}

File::~File() {
  if (handle_ != kClosed) delete &contents_of(*this);
}

size_t File::read_at(uint64_t offset, std::span<uint8_t> into) const {
  const Contents& contents = contents_of(*this);
  if (offset >= contents.size()) return 0;
  const size_t count = std::min<uint64_t>(into.size(), contents.size() - offset);
  std::copy_n(&contents[offset], count, into.begin());
  return count;
}

void File::write_at(uint64_t offset, std::span<const uint8_t> bytes) {
  Contents& contents = contents_of(*this);
  contents.resize(std::max<uint64_t>(contents.size(), offset + bytes.size()));
  std::ranges::copy(bytes, contents.data() + offset);
}

}  // namespace mochi::platform
