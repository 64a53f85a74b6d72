#include "python_io.h"

#include <nanobind/stl/filesystem.h>

#include <algorithm>
#include <cstdio>

#include "gil.h"
#include "mochi/memory.h"

namespace mochi::python {
namespace {

bool is_seekable(nb::handle file) {
  if (nb::hasattr(file, "seekable")) return nb::cast<bool>(nb::bool_(file.attr("seekable")()));
  return nb::hasattr(file, "seek") && nb::hasattr(file, "tell");
}

uint64_t position_in(nb::handle file) { return nb::cast<uint64_t>(file.attr("tell")()); }

/// The audio starts where the file stands.
class ObjectSource final : public Source {
 public:
  explicit ObjectSource(nb::handle file) : file_(nb::borrow(file)) {
    if (!is_seekable(file)) return;
    origin_ = position_in(file);
    file.attr("seek")(0, SEEK_END);
    size_ = std::max(position_in(file), origin_) - origin_;
    file.attr("seek")(origin_);
  }

  /// Not `readinto`: the file could keep a view of our memory.
  size_t read(std::span<uint8_t> into) override {
    return with_gil([&] {
      const nb::bytes bytes(file_.attr("read")(into.size()));
      if (bytes.size() > into.size()) throw Error(ErrorKind::kIo, "read() gave too many bytes");
      std::copy_n(bytes.c_str(), bytes.size(), into.data());
      return bytes.size();
    });
  }
  std::optional<uint64_t> size() const override { return size_; }
  void seek(uint64_t offset) override {
    if (!size_) Source::seek(offset);
    with_gil([&] { file_.attr("seek")(origin_ + offset); });
  }

 private:
  nb::object file_;
  uint64_t origin_ = 0;
  std::optional<uint64_t> size_;
};

class ObjectSink final : public Sink {
 public:
  explicit ObjectSink(nb::handle file) : file_(nb::borrow(file)) {
    // A file that appends says that it can seek, and then writes at its end all the same. gzip's
    // mode is a number, and it seeks only forwards.
    const nb::object mode = nb::getattr(file, "mode", nb::str(""));
    const bool writes_anywhere =
        nb::isinstance<nb::str>(mode) && !nb::cast<bool>(mode.attr("__contains__")("a"));
    if (writes_anywhere && is_seekable(file)) origin_ = position_in(file);
  }

  void write(std::span<const uint8_t> bytes) override {
    while (!bytes.empty()) {
      const size_t written = with_gil([&] { return write_some(bytes); });
      if (written == 0) throw Error(ErrorKind::kIo, "write() took no bytes");
      bytes = bytes.subspan(std::min(written, bytes.size()));
    }
  }
  bool can_rewrite() const override { return origin_.has_value(); }
  void rewrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    if (!origin_) return Sink::rewrite(offset, bytes);
    const uint64_t start = *origin_ + offset;
    with_gil([&] {
      const uint64_t end = position_in(file_);
      file_.attr("seek")(start);
      write(bytes);
      if (nb::hasattr(file_, "flush")) file_.attr("flush")();
      if (position_in(file_) != start + bytes.size()) {  // The mode does not show O_APPEND.
        throw Error(ErrorKind::kIo, "the file writes only at its end; open it with the mode 'ab'");
      }
      file_.attr("seek")(end);
    });
  }

 private:
  size_t write_some(std::span<const uint8_t> bytes) {
    const nb::object count = file_.attr("write")(nb::bytes(bytes.data(), bytes.size()));
    if (!count.is_none()) return nb::cast<size_t>(count);
    // From a raw file, None means that it would block. Other files return it for a complete write.
    if (!nb::isinstance(file_, nb::module_::import_("io").attr("RawIOBase"))) return bytes.size();
    throw SystemError("write", std::make_error_code(std::errc::operation_would_block));
  }

  nb::object file_;
  std::optional<uint64_t> origin_;
};

std::filesystem::path path_of(nb::handle name) {
  std::filesystem::path path;
  if (!nb::try_cast(name, path)) throw nb::value_error("this cannot be the name of a file");
  return path;
}

}  // namespace

Origin::Origin(nb::handle file) : file_(nb::borrow(file)) {
  if (nb::isinstance<nb::str>(file)) {
    path_ = path_of(file);
  } else if (PyMemoryView_Check(file.ptr())) {
    const Py_buffer& view = *PyMemoryView_GET_BUFFER(file.ptr());
    source_ = std::make_unique<MemorySource>(
        std::span(static_cast<const uint8_t*>(view.buf), static_cast<size_t>(view.len)));
  } else {
    source_ = surviving_exit([&] { return std::make_unique<ObjectSource>(file); });
  }
}

Source& Origin::source() {
  if (!source_) source_ = std::make_unique<FileSource>(path_);
  return *source_;
}

Destination::Destination(nb::handle file) {
  if (nb::isinstance<nb::str>(file)) {
    path_ = path_of(file);
  } else {
    object_ = surviving_exit([&] { return std::make_unique<ObjectSink>(file); });
  }
}

Sink& Destination::sink() {
  if (object_) return *object_;
  if (!named_) named_ = std::make_unique<FileSink>(path_);
  return *named_;
}

void Destination::commit() {
  if (named_) named_->commit();
}

}  // namespace mochi::python
