#include "support/program.h"

#include <algorithm>
#include <fstream>

#include "containers/containers.h"
#include "platform/names.h"
#include "support/streams.h"

namespace mochi::test {

namespace fs = std::filesystem;

Sandbox::Sandbox() : root_(platform::unique_name(fs::temp_directory_path() / "mochi-test-")) {
  platform::create_private_folder(root_);
  fs::create_directory(path());
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Sandbox::put(const std::string& name, ByteView contents) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << as_text(contents);
}

std::vector<std::string> Sandbox::files() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path())) {
    if (!entry.is_directory()) {
      names.push_back(entry.path().lexically_relative(path()).generic_string());
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

Bytes Sandbox::read(const fs::path& path) {
  Bytes bytes(fs::file_size(path));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
  return bytes;
}

Bytes make_wav(ByteView pcm, const AudioFormat& format) {
  Surroundings around;
  Description description;
  description.format = format;
  description.frames = pcm.size() / format.frame_bytes();
  MemorySink sink;
  const auto writer = containers::make_writer(sink, description, {}, around.context);
  if (!pcm.empty()) writer->write(Pcm::copy_of(pcm));
  writer->finish(description);
  return sink.bytes;
}

}  // namespace mochi::test
