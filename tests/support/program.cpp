#include "support/program.h"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "containers/containers.h"
#include "support/catch.h"
#include "support/skip.h"
#include "support/streams.h"

namespace mochi::test {

namespace fs = std::filesystem;

Sandbox::Sandbox() {
  std::string name = fs::temp_directory_path() / "mochi-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  root_ = name;
  fs::create_directory(path());
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

Result Sandbox::run(const std::string& command) const {
  const std::string line = "cd '" + path().string() +
                           "' && PATH='" MOCHI_BUILD_DIR "':$PATH && { " + command +
                           "\n} </dev/null >../out 2>../err";
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          std::string(as_text(read(root_ / "out"))), std::string(as_text(read(root_ / "err")))};
}

Result Sandbox::ok(const std::string& command) const {
  Result result = run(command);
  INFO(command << '\n' << result.err);
  REQUIRE(result.status == 0);
  return result;
}

void Sandbox::put(const std::string& name, ByteView contents) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << as_text(contents);
}

std::vector<std::string> Sandbox::files() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path())) {
    if (!entry.is_directory()) names.push_back(entry.path().lexically_relative(path()));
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

bool is_installed(const std::string& program) {
  const bool found = Sandbox().run("command -v " + program).status == 0;
  if (!found) skip(program + " is not installed");
  return found;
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
