// What levels 1 and 2 of the metadata interface share: reading blocks from a caller's stream or a
// named file, and writing them back.
#pragma once

#include <cstdio>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "libflac/common/guard.h"
#include "libflac/common/object.h"

namespace mochi::libflac {

/// Level 1 has the same numbers as level 2 for all the statuses that it has.
using Status = FLAC__Metadata_ChainStatus;

/// Thrown to end a call with this status.
struct Refusal {
  Status status;
};

/// Returns whether `body()` ran to its end. If not, `status` says why.
template <class Body>
bool attempt(Status& status, Body body) {
  const auto run = [&] {
    try {
      body();
      return true;
    } catch (const Refusal& refusal) {
      status = refusal.status;
      return false;
    }
  };
  return guard(run, [&](Failure failure) {
    status = failure == Failure::kOutOfMemory ? FLAC__METADATA_CHAIN_STATUS_MEMORY_ALLOCATION_ERROR
                                              : FLAC__METADATA_CHAIN_STATUS_BAD_METADATA;
    return false;
  });
}

/// As `to_object`, but it refuses what this version of libFLAC's metadata interface refuses.
Object to_checked_object(const flac::PlacedBlock& block, ByteView body);

/// A handle and its callbacks. Every failure is a Refusal.
class Stream final : public Sink {
 public:
  Stream(FLAC__IOHandle handle, const FLAC__IOCallbacks& callbacks)
      : handle_(handle), callbacks_(callbacks) {}
  /// `mode` is as for fopen.
  static Stream open(const std::string& path, const char* mode);

  /// Gives fewer bytes at the end, or on an error.
  size_t read_some(std::span<uint8_t> into) {
    return callbacks_.read(into.data(), 1, into.size(), handle_);
  }
  Bytes read(size_t size);
  void write(ByteView bytes) override;
  void seek(uint64_t offset);

  /// Passes over any ID3v2 tag and the signature, from the start. Returns where that leads.
  uint64_t find_first_block();
  /// Reads the header of a block at `offset`, where the stream must be.
  flac::PlacedBlock read_header(uint64_t offset);
  /// Reads the body of a block, where the stream must be.
  Object read_object(const flac::PlacedBlock& block);

  /// Writes all of the stream to `sink`, with `fresh` in place of the bytes at `old`.
  void copy_to(Sink& sink, Extent old, ByteView fresh);

 private:
  struct Close {
    void operator()(FILE* file) const { std::fclose(file); }
  };

  FLAC__IOHandle handle_;
  FLAC__IOCallbacks callbacks_;
  std::unique_ptr<FILE, Close> file_;  // If it was opened here.
};

/// Gives the file at `path` the bytes `fresh` for those at `old`. If the two differ in size, a new
/// file takes its place. With `keeps_times`, its times are as they were.
void splice_file(const std::string& path, Extent old, ByteView fresh, bool keeps_times);
/// Writes the same result to `copy_path`, and leaves the file as it is.
void splice_copy(const std::string& path, Extent old, ByteView fresh, const std::string& copy_path);

}  // namespace mochi::libflac
