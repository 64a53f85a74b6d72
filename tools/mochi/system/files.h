#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

#include "base/bytes.h"
#include "mochi/io.h"

namespace mochi::cli {

namespace fs = std::filesystem;

/// The name that stands for standard input or output.
inline bool is_standard_stream(const fs::path& path) { return path.native() == "-"; }

/// An error of kind kIo: "cannot <action>: <what errno says>".
Error io_error(const std::string& action);

/// Tells files apart whatever their names.
using FileId = std::pair<dev_t, ino_t>;
std::optional<FileId> id_of(const fs::path& path);

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  int get() const { return number_; }
  int release();

 private:
  int number_;
};

/// A file, a pipe, or for "-" standard input.
class InputFile final : public Source {
 public:
  explicit InputFile(const fs::path& path);

  size_t read(std::span<uint8_t> into) override;
  std::optional<uint64_t> size() const override { return size_; }
  void seek(uint64_t offset) override;

  const struct stat& status() const { return status_; }
  FileId id() const { return {status_.st_dev, status_.st_ino}; }

 private:
  Descriptor file_;
  struct stat status_ {};
  uint64_t origin_ = 0;  // Standard input may be a file that someone has begun to read.
  std::optional<uint64_t> size_;
};

/// The contents of a picture, a list or a cue sheet. Throws if there are over `limit` bytes.
Bytes read_file(const fs::path& path, uint64_t limit);

/// Writes to standard output, checked.
void print(std::string_view text);

void write_all(int descriptor, ByteView bytes, const std::string& name);

}  // namespace mochi::cli
