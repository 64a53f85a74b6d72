// Running the program, and others, as a user would.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "mochi/audio.h"

namespace mochi::test {

struct Result {
  int status = 0;
  std::string out;
  std::string err;

  bool says(std::string_view words) const { return err.find(words) != std::string::npos; }
};

/// A temporary folder, in which commands run.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  ~Sandbox();

  /// Runs a line of sh, in which `mochi` is the program that was built.
  Result run(const std::string& command) const;
  /// The same, but it fails the test unless the status is 0.
  Result ok(const std::string& command) const;

  /// Creates any folders on the way.
  void put(const std::string& name, ByteView contents) const;
  void put(const std::string& name, std::string_view contents) const {
    put(name, as_bytes(contents));
  }
  Bytes get(const std::string& name) const { return read(path(name)); }
  bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
  /// All files at any depth, hidden ones too, in order.
  std::vector<std::string> files() const;
  std::filesystem::path path(const std::string& name = "") const { return root_ / "work" / name; }

  static Bytes read(const std::filesystem::path& path);

 private:
  std::filesystem::path root_;
};

/// If a program is absent, this also marks the run as skipped; see skip.h.
bool is_installed(const std::string& program);

/// The WAV file that mochi would write for this audio.
Bytes make_wav(ByteView pcm, const AudioFormat& format);

}  // namespace mochi::test
