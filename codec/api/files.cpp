#include "mochi/files.h"

#include <utility>

#include "api/named_files.h"
#include "platform/input_file.h"
#include "platform/output_file.h"

namespace mochi {

struct FileSource::State : platform::InputFile {
  explicit State(const std::filesystem::path& name) : InputFile(name), path(name) {}

  const std::filesystem::path path;
};

FileSource::FileSource(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
FileSource::~FileSource() = default;

size_t FileSource::read(std::span<uint8_t> into) { return state_->read(into); }
std::optional<uint64_t> FileSource::size() const { return state_->size(); }
void FileSource::seek(uint64_t offset) { state_->seek(offset); }

struct FileSink::State {
  explicit State(const std::filesystem::path& path)
      : file(path, {.may_replace = true, .keeps_attributes = true}) {}

  /// Marks the file as closed. Only a write that succeeds marks it as open again, so a file with a
  /// gap can never be committed.
  platform::OutputFile& take() {
    if (!std::exchange(is_open, false)) {
      throw Error(ErrorKind::kUsage, "the file has been committed, or writing it has failed");
    }
    return file;
  }

  platform::OutputFile file;
  bool is_open = true;
};

FileSink::FileSink(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
FileSink::~FileSink() = default;

void FileSink::write(std::span<const uint8_t> bytes) {
  state_->take().write(bytes);
  state_->is_open = true;
}

bool FileSink::can_rewrite() const { return state_->file.can_rewrite(); }

void FileSink::rewrite(uint64_t offset, std::span<const uint8_t> bytes) {
  if (!can_rewrite()) Sink::rewrite(offset, bytes);
  state_->take().rewrite(offset, bytes);
  state_->is_open = true;
}

void FileSink::commit(bool sync) {
  state_->take().commit(sync ? platform::Durability::kOnDisk : platform::Durability::kCached);
}

bool NamedFiles::conclude(Source& from, Sink& to, const NoteTaker& note) {
  const auto* const source = dynamic_cast<const FileSource*>(&from);
  if (source == nullptr) return false;
  source->state_->require_unchanged();
  const auto* const sink = dynamic_cast<const FileSink*>(&to);
  if (sink == nullptr || !sink->state_->file.is_file()) return false;
  platform::OutputFile& output = sink->state_->file;
  const std::optional<platform::FileId> id = platform::id_of(output.path());
  if (!id || id != platform::id_of(source->state_->path)) return false;
  for (const std::string& loss : output.succeed(*source->state_)) {
    note(NoteCode::kLostAttribute, loss);
  }
  return true;
}

}  // namespace mochi
