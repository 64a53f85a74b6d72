// Named files as a Source and a Sink. What the system refuses is a SystemError.
#pragma once

#include <filesystem>
#include <memory>

#include "mochi/io.h"

namespace mochi {

class MOCHI_API FileSource final : public Source {
 public:
  explicit FileSource(const std::filesystem::path& path);
  ~FileSource() override;

  size_t read(std::span<uint8_t> into) override;
  std::optional<uint64_t> size() const override;
  void seek(uint64_t offset) override;

 private:
  friend class NamedFiles;
  struct State;
  std::unique_ptr<State> state_;
};

/// A file that appears whole or not at all: it gets its name, in place of any file that has it,
/// only in `commit`. It keeps the permissions and attributes of the file that it replaces. If
/// another writer changes that file in the meantime, `commit` throws and leaves it as it is.
class MOCHI_API FileSink final : public Sink {
 public:
  explicit FileSink(const std::filesystem::path& path);
  ~FileSink() override;

  void write(std::span<const uint8_t> bytes) override;
  bool can_rewrite() const override;
  void rewrite(uint64_t offset, std::span<const uint8_t> bytes) override;

  /// With `sync`, it returns only once the file would survive a power cut.
  void commit(bool sync = false);

 private:
  friend class NamedFiles;
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mochi
