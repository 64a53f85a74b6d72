#include "mochi/files.h"

#include "platform/input_file.h"
#include "platform/output_file.h"

namespace mochi {

struct FileSource::State : platform::InputFile {
  using InputFile::InputFile;
};

FileSource::FileSource(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
FileSource::~FileSource() = default;

size_t FileSource::read(std::span<uint8_t> into) { return state_->read(into); }
std::optional<uint64_t> FileSource::size() const { return state_->size(); }
void FileSource::seek(uint64_t offset) { state_->seek(offset); }

struct FileSink::State {
  explicit State(const std::filesystem::path& path) : file(path, {.may_replace = true}) {}

  platform::OutputFile& uncommitted() {
    if (is_committed) throw Error(ErrorKind::kUsage, "the file has been committed");
    return file;
  }

  platform::OutputFile file;
  bool is_committed = false;
};

FileSink::FileSink(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
FileSink::~FileSink() = default;

void FileSink::write(std::span<const uint8_t> bytes) { state_->uncommitted().write(bytes); }
bool FileSink::can_rewrite() const { return state_->file.can_rewrite(); }

void FileSink::rewrite(uint64_t offset, std::span<const uint8_t> bytes) {
  if (!can_rewrite()) Sink::rewrite(offset, bytes);
  state_->uncommitted().rewrite(offset, bytes);
}

void FileSink::commit(bool sync) {
  platform::OutputFile& file = state_->uncommitted();
  state_->is_committed = true;
  file.commit(sync ? platform::Durability::kOnDisk : platform::Durability::kCached);
}

}  // namespace mochi
