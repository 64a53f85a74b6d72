// libsndfile over mochi's own input and output.
#pragma once

#include <exception>

#include "base/bytes.h"
#include "extras/sndfile/library.h"

namespace mochi::containers {

/// What libsndfile sees as a file.
class VirtualFile {
 public:
  virtual ~VirtualFile() = default;

  virtual uint64_t size() const = 0;
  /// Stops early only at the end.
  virtual size_t read_at(uint64_t offset, std::span<uint8_t> into) = 0;
  virtual void write_at(uint64_t offset, ByteView bytes) = 0;
};

/// An open SNDFILE. Exceptions cannot cross C, so those of the file wait for `check`.
class SndfileStream {
 public:
  /// Opens it for reading, which fills `info` in, or for writing.
  SndfileStream(VirtualFile& file, int mode, SF_INFO& info);
  SndfileStream(const SndfileStream&) = delete;
  SndfileStream& operator=(const SndfileStream&) = delete;
  ~SndfileStream();

  SNDFILE* get() const { return handle_; }
  /// Where libsndfile stands in the file.
  uint64_t position() const { return position_; }
  void check() const;
  /// Completes a file that is being written. Without this call, it is abandoned.
  void close();

 private:
  template <class Transfer>
  sf_count_t guarded(Transfer transfer) noexcept;
  static SF_VIRTUAL_IO callbacks();

  VirtualFile& file_;
  sf_count_t position_ = 0;
  std::exception_ptr failure_;
  bool is_abandoned_ = false;
  SNDFILE* handle_ = nullptr;
};

}  // namespace mochi::containers
