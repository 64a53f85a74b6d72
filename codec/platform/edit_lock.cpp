#include "platform/edit_lock.h"

#include <algorithm>
#include <chrono>
#include <random>
#include <vector>

#include "platform/attributes.h"
#include "platform/names.h"

namespace mochi::platform {
namespace {

/// An editor holds the lock for one rename, or for one small write to reach the disk.
constexpr std::chrono::seconds kLongestWaitForLock{30};

std::vector<uint8_t> read_range(const File& file, uint64_t offset, size_t size) {
  std::vector<uint8_t> bytes(size);
  for (size_t done = 0; done < size;) {
    const size_t count = file.read_at(offset + done, std::span(bytes).subspan(done));
    if (count == 0) throw Error(ErrorKind::kIo, "it was cut while it was being edited");
    done += count;
  }
  return bytes;
}

}  // namespace

bool is_unchanged(const FileStatus& before, const FileStatus& now) {
  // Gaining or losing a hard link sets the time of change too, and leaves the contents alone.
  return now.id == before.id && now.size == before.size && now.modified == before.modified &&
         (now.changed == before.changed || now.names != before.names);
}

EditLock::EditLock(const Path& path, const std::optional<FileStatus>& expected,
                   const std::string& action) {
  const auto deadline = std::chrono::steady_clock::now() + kLongestWaitForLock;
  while (!try_to_lock(path)) {
    if (std::chrono::steady_clock::now() > deadline) {
      throw Error(ErrorKind::kIo, "another program is editing it, so it was not " + action);
    }
    // Two editors that ask at the same moment may both be refused, so each waits a random time.
    sleep_for(std::chrono::milliseconds(1 + std::random_device()() % 16));
  }
  std::error_code ignored;
  const std::optional<FileStatus> now = status_of(path, ignored);
  if (expected && !(now && is_unchanged(*expected, *now))) {
    throw Error(ErrorKind::kIo, "it changed while it was being read, so it was not " + action);
  }
}

bool EditLock::try_to_lock(const Path& path) {
  file_.reset();
  if (!is_file(path)) return true;
  try {
    file_.emplace(File::open_to_read(path, path.string()));
  } catch (const SystemError&) {
    return true;  // A file that we may not read can still be replaced, though not edited.
  }
  // The editor before us may have given the name to a new file, which we have not locked.
  if (file_->try_lock() && id_of(path) == file_->status().id) return true;
  file_.reset();
  return false;
}

void remove_file(const Path& path, const FileStatus& expected) {
  const EditLock lock(path, expected, "deleted");
  std::error_code failure;
  remove_name(path, failure);
  if (failure) throw SystemError("delete it", failure);
}

void patch_file(const Path& path, const FileStatus& expected, uint64_t offset,
                std::span<const uint8_t> bytes, bool keeps_times) {
  const EditLock lock(path, expected, "edited");
  const File reader = File::open_to_read(path, "it");
  const std::vector<uint8_t> old = read_range(reader, offset, bytes.size());
  File writer = File::open_to_write(path, "it");
  try {
    writer.write_at(offset, bytes);
    writer.sync();
  } catch (const SystemError& error) {
    // Put back only the bytes that changed. Whatever stopped the write, such as a full disk, would
    // stop a full rewrite at the same place.
    const std::vector<uint8_t> torn = read_range(reader, offset, old.size());
    const size_t changed =
        old.rend() - std::mismatch(old.rbegin(), old.rend(), torn.rbegin()).first;
    try {
      writer.write_at(offset, std::span(old).first(changed));
      writer.sync();
    } catch (const SystemError&) {
      throw SystemError(error.kind(), error.what() + std::string(", and its header may be damaged"),
                        error.code());
    }
    throw;
  }
  if (keeps_times) set_times(writer, expected.accessed, expected.modified);
  writer.close();
}

}  // namespace mochi::platform
