#include "api/c/io.h"

#include <algorithm>
#include <string>

#include "api/c/status.h"
#include "mochi/files.h"
#include "mochi/memory.h"

namespace mochi::c_api {
namespace {

int64_t read_memory(void* user, uint64_t offset, void* into, size_t count) {
  if (user == nullptr) return -1;
  std::copy_n(static_cast<const uint8_t*>(user) + offset, count, static_cast<uint8_t*>(into));
  return static_cast<int64_t>(count);
}

size_t read_from(FileSource& file, uint64_t offset, std::span<uint8_t> into) {
  if (file.size()) file.seek(offset);
  return file.read(into);
}

int64_t read_named_file(void* user, uint64_t offset, void* into, size_t size) {
  int64_t count = -1;
  guarded(nullptr, [&] {
    count = read_from(*static_cast<FileSource*>(user), offset, bytes_at<uint8_t>(into, size));
  });
  return count;
}

int write_named_file(void* user, const void* data, size_t size) {
  return guarded(nullptr,
                 [&] { static_cast<FileSink*>(user)->write(bytes_at<const uint8_t>(data, size)); });
}

int rewrite_named_file(void* user, uint64_t offset, const void* data, size_t size) {
  return guarded(nullptr, [&] {
    static_cast<FileSink*>(user)->rewrite(offset, bytes_at<const uint8_t>(data, size));
  });
}

/// The FileSource behind `source`, or null if the callbacks are the caller's own. Calling it
/// directly keeps the messages of its errors, which a C callback would lose.
FileSource* named_file_of(const mochi_source& source) {
  return source.read == read_named_file ? static_cast<FileSource*>(source.user) : nullptr;
}

FileSink* named_file_of(const mochi_sink& sink) {
  return sink.write == write_named_file ? static_cast<FileSink*>(sink.user) : nullptr;
}

/// A char8_t string is UTF-8 on Windows, and elsewhere just bytes.
std::filesystem::path path_from_c(const char* name) {
  const std::string_view text = given(name);
  return std::u8string(text.begin(), text.end());
}

class CallbackSource final : public Source {
 public:
  explicit CallbackSource(const mochi_source& source) : source_(source) { given(source_.read); }

  size_t read(std::span<uint8_t> into) override {
    into = into.first(std::min<uint64_t>(into.size(), source_.size - offset_));
    if (into.empty()) return 0;
    FileSource* const file = named_file_of(source_);
    const uint64_t count = file != nullptr
                               ? read_from(*file, offset_, into)
                               : source_.read(source_.user, offset_, into.data(), into.size());
    if (count > into.size()) throw Error(ErrorKind::kIo, "reading failed");
    offset_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override {
    return source_.size == MOCHI_UNKNOWN ? std::nullopt : std::optional(source_.size);
  }
  void seek(uint64_t offset) override {
    if (!size()) Source::seek(offset);
    offset_ = std::min(offset, source_.size);
  }

 private:
  mochi_source source_;
  uint64_t offset_ = 0;
};

class CallbackSink final : public Sink {
 public:
  explicit CallbackSink(const mochi_sink& sink) : sink_(sink) { given(sink_.write); }

  void write(std::span<const uint8_t> bytes) override {
    if (!bytes.empty()) check(sink_.write(sink_.user, bytes.data(), bytes.size()));
  }
  bool can_rewrite() const override { return sink_.rewrite != nullptr; }
  void rewrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    check(given(sink_.rewrite)(sink_.user, offset, bytes.data(), bytes.size()));
  }

 private:
  static void check(int result) {
    if (result != 0) throw Error(ErrorKind::kIo, "writing failed");
  }

  mochi_sink sink_;
};

}  // namespace

std::unique_ptr<Source> from_c(const mochi_source* source) {
  if (given(source)->read == read_memory && source->user != nullptr &&
      source->size <= PTRDIFF_MAX) {
    return std::make_unique<MemorySource>(bytes_at<const uint8_t>(source->user, source->size));
  }
  return std::make_unique<CallbackSource>(*source);
}

std::shared_ptr<Source> whole_file_from_c(const mochi_source* source) {
  FileSource* const file = named_file_of(*given(source));
  if (file == nullptr || file->size() != source->size) return from_c(source);
  file->seek(0);
  return {file, [](Source* /*owned_by_the_caller*/) {}};
}

std::shared_ptr<Sink> from_c(const mochi_sink* sink) {
  FileSink* const file = named_file_of(*given(sink));
  if (file == nullptr || file->can_rewrite() != (sink->rewrite != nullptr)) {
    return std::make_shared<CallbackSink>(*sink);
  }
  return {file, [](Sink* /*owned_by_the_caller*/) {}};
}

}  // namespace mochi::c_api

namespace c = mochi::c_api;

mochi_source mochi_memory_source(const void* data, size_t size) {
  return {const_cast<void*>(data), c::read_memory, size};
}

mochi_status mochi_file_source_open(const char* path, mochi_source* source, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(source) = {};
    auto* const file = new mochi::FileSource(c::path_from_c(path));
    *source = {file, c::read_named_file, file->size().value_or(MOCHI_UNKNOWN)};
  });
}

void mochi_file_source_close(mochi_source* source) {
  if (source == nullptr) return;
  delete c::named_file_of(*source);
  *source = {};
}

mochi_status mochi_file_sink_open(const char* path, mochi_sink* sink, mochi_error* error) {
  return c::guarded(error, [&] {
    *c::given(sink) = {};
    auto* const file = new mochi::FileSink(c::path_from_c(path));
    *sink = {file, c::write_named_file, file->can_rewrite() ? c::rewrite_named_file : nullptr};
  });
}

mochi_status mochi_file_sink_commit(const mochi_sink* sink, int sync, mochi_error* error) {
  return c::guarded(error, [&] { c::given(c::named_file_of(*c::given(sink)))->commit(sync != 0); });
}

void mochi_file_sink_close(mochi_sink* sink) {
  if (sink == nullptr) return;
  delete c::named_file_of(*sink);
  *sink = {};
}
