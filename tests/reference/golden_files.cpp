#include "reference/golden_files.h"

#include <xxhash.h>

#include <fstream>
#include <iomanip>
#include <sstream>

namespace mochi::test {

std::vector<GoldenFile> golden_files() {
  const std::string folder = MOCHI_TESTDATA "/golden/";
  std::ifstream manifest(folder + "manifest.txt");
  std::vector<GoldenFile> files;
  for (std::string pcm, original, name; manifest >> pcm >> original >> name;) {
    std::ifstream file(folder + name, std::ios::binary);
    files.push_back({name, pcm, original, Bytes(std::istreambuf_iterator<char>(file), {})});
  }
  if (files.empty()) throw std::runtime_error("the manifest lists no golden files");
  return files;
}

std::string hash_in_hex(ByteView bytes) {
  std::ostringstream text;
  text << std::hex << std::setfill('0') << std::setw(16) << XXH3_64bits(bytes.data(), bytes.size());
  return text.str();
}

}  // namespace mochi::test
