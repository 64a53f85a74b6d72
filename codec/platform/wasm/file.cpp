// WebAssembly has no files. The core asks only for a temporary one, to read some pipes.
#include "platform/file.h"

namespace mochi::platform {
namespace {

[[noreturn]] void refuse(const std::string& name) {
  throw Error(ErrorKind::kUnsupported, "WebAssembly cannot have " + name);
}

}  // namespace

File File::create_temporary(std::string name) { refuse(name); }

File::~File() = default;

size_t File::read_at(uint64_t /*offset*/, std::span<uint8_t> /*into*/) const { refuse(name_); }

void File::write_at(uint64_t /*offset*/, std::span<const uint8_t> /*bytes*/) { refuse(name_); }

}  // namespace mochi::platform
