// RFC 3533: the pages of an Ogg file, whatever they carry.
#pragma once

#include <optional>

#include "base/input.h"
#include "extras/ogg/library.h"

namespace mochi::flac {

/// Its views last until the next page is read.
struct OggPage {
  uint64_t offset = 0;  ///< In the file.
  int serial = 0;
  int64_t number = 0;
  int64_t granule = 0;  ///< The sample at which its last whole packet ends, or -1.
  bool begins_stream = false;
  bool ends_stream = false;
  bool continues_packet = false;
  ByteView segment_sizes;
  ByteView body;
  ogg_page whole{};  ///< For libogg.

  bool ends_within_packet() const;
  /// How much of the body belongs to a packet that began on an earlier page.
  size_t continued_bytes() const;
  /// What it has of the first packet that begins in it.
  ByteView first_packet() const;
};

/// Reads the pages whose checksums hold. Several readers can share an Input that can seek.
class PageReader {
 public:
  PageReader(Input& input, uint64_t offset);
  PageReader(const PageReader&) = delete;
  ~PageReader();

  /// The next page that starts before `limit`. It asks the input for no more than that takes.
  std::optional<OggPage> next(uint64_t limit = UINT64_MAX);
  void seek(uint64_t offset);

  /// Where the next page should start.
  uint64_t position() const { return position_; }
  /// Whether bytes have been read beyond that. At the end of the input, they are a cut page.
  bool has_spare_bytes() const { return read_to_ > position_; }

 private:
  bool feed();

  Input& input_;
  ogg_sync_state sync_{};
  uint64_t position_;
  uint64_t read_to_;
};

}  // namespace mochi::flac
