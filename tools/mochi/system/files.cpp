#include "system/files.h"

#include "base/input.h"

namespace mochi::cli {

using platform::File;
using platform::StandardStream;

InputFile::InputFile(const fs::path& path)
    : platform::InputFile(is_standard_stream(path) ? File::standard(StandardStream::kInput, "it")
                                                   : File::open_to_read(path, "it")) {}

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

File standard_output() { return File::standard(StandardStream::kOutput, "standard output"); }

void print(std::string_view text) { standard_output().write(as_bytes(text)); }

}  // namespace mochi::cli
