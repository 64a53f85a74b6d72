// Python's paths, buffers and file objects as sources and sinks. Those that call Python take the
// GIL to do so; all are made and destroyed with it held.
#pragma once

#include <nanobind/nanobind.h>

#include <memory>

#include "mochi/files.h"

namespace mochi::python {

namespace nb = nanobind;

/// A path as `str`, a `memoryview` of bytes, or a file object.
class Origin {
 public:
  explicit Origin(nb::handle file);

  /// Opens a path, so call it without the GIL.
  Source& source();

 private:
  nb::object file_;
  std::filesystem::path path_;
  std::unique_ptr<Source> source_;
};

/// A path as `str`, which gets its file on `commit`, or a file object.
class Destination {
 public:
  explicit Destination(nb::handle file);

  /// Both may touch the disk, so call them without the GIL.
  Sink& sink();
  void commit();

 private:
  std::filesystem::path path_;
  std::unique_ptr<Sink> object_;
  std::unique_ptr<FileSink> named_;
};

}  // namespace mochi::python
