// Open files and what the system knows of them. Every failure is a SystemError.
#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "mochi/error.h"

namespace mochi::platform {

using Path = std::filesystem::path;

/// Tells files apart whatever their names.
struct FileId {
  uint64_t device = 0;
  uint64_t number = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied 0 for a pointer.
  auto operator<=>(const FileId&) const = default;
};

/// Since 1970. One count of nanoseconds would not reach all the dates that a file can have.
struct FileTime {
  int64_t seconds = 0;
  uint32_t nanoseconds = 0;

  bool operator==(const FileTime&) const = default;
};

enum class FileKind : uint8_t {
  kRegular,
  kFolder,
  kDisk,
  kStream,  ///< A pipe, a socket, a terminal or another device that cannot seek.
};

struct FileStatus {
  FileId id;
  FileKind kind = FileKind::kRegular;
  uint64_t size = 0;
  uint32_t names = 1;         ///< More than one if it has hard links.
  bool is_encrypted = false;  ///< By Windows, for certain users.
  FileTime accessed;
  FileTime modified;
  FileTime changed;  ///< Of contents or attributes. Unlike `modified`, no program can set it back.
};

enum class StandardStream : uint8_t { kInput, kOutput, kError };

/// Who may open a new file.
enum class Audience : uint8_t {
  kUsual,
  kOwner,
  kKeyHolder,  ///< On Windows, it is encrypted for this user. That cannot be added once it is open.
};

/// `name` is what messages call the file.
class File {
 public:
  using Handle = intptr_t;

  static File open_to_read(const Path& path, std::string name);
  /// For a device or a named pipe: it neither creates nor empties.
  static File open_to_write(const Path& path, std::string name);
  /// For reading and writing. Returns nothing if the name is taken.
  static std::optional<File> create(const Path& path, Audience audience, std::string name);
  /// A file in `folder` that vanishes unless it is given a name through its `alias`. Returns
  /// nothing if the system or the disk has no such files.
  static std::optional<File> create_nameless(const Path& folder, Audience audience,
                                             std::string name);
  /// Scratch space in the folder for temporary files, which vanishes when it is closed.
  static File create_temporary(std::string name);
  /// The stream stays open when this is closed.
  static File standard(StandardStream stream, std::string name);

  File(File&& other) noexcept
      : handle_(std::exchange(other.handle_, kClosed)),
        is_owned_(other.is_owned_),
        name_(std::move(other.name_)) {}
  File& operator=(File&&) = delete;
  ~File();

  /// Each reads some bytes and returns how many: 0 only at the end.
  size_t read(std::span<uint8_t> into);
  size_t read_at(uint64_t offset, std::span<uint8_t> into) const;
  /// Each writes all the bytes. `write_at` does not move the place where `write` goes on.
  void write(std::span<const uint8_t> bytes);
  void write_at(uint64_t offset, std::span<const uint8_t> bytes);

  /// Returns once the contents would survive a power cut.
  void sync();
  /// Some file systems report a failed write only here; the destructor would not.
  void close();
  /// Reports what `close` would, and leaves the file open.
  void check_writes();

  /// Takes the lock of edit_lock.h until the file is closed, or returns false if another has it.
  /// On a disk that has no locks, it returns true.
  bool try_lock() const;

  FileStatus status() const;
  /// Where a regular file is being read or written; nothing if every write goes to its end.
  std::optional<uint64_t> position() const;
  /// A path that leads to a file from `create_nameless`.
  Path alias() const;

  const std::string& name() const { return name_; }
  /// For the other parts of the platform layer.
  Handle handle() const { return handle_; }
  bool is_standard() const { return !is_owned_; }

 private:
  static constexpr Handle kClosed = -1;
  /// The lock is on one byte far past any file's end, where no reader meets it.
  static constexpr int64_t kLockedByte = 0x6D6F'6368'6900'0000;

  File(Handle handle, std::string name, bool is_owned = true)
      : handle_(handle), is_owned_(is_owned), name_(std::move(name)) {}

  Handle handle_;
  bool is_owned_;
  std::string name_;
};

/// For the wait between two calls of `try_lock`.
void sleep_for(std::chrono::milliseconds time);

}  // namespace mochi::platform
