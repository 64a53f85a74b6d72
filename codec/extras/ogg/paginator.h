// RFC 3533: laying packets into pages.
#pragma once

#include <cstdint>
#include <span>

#include "base/bytes.h"
#include "extras/ogg/library.h"
#include "flac/syntax/block_list.h"

namespace mochi::flac {

struct OggPacket {
  Bytes bytes;
  uint64_t end_sample = 0;  ///< Ogg's granule position.
  bool ends_page = true;
};

/// The first packet of a FLAC stream, which has its STREAMINFO. `header_packets` follow before the
/// audio, where 0 means that their number is not stated.
OggPacket first_ogg_packet(const ListedBlock& stream_info, size_t header_packets, bool ends_list);

/// Lays the packets of one logical stream into pages.
class Paginator {
 public:
  explicit Paginator(uint32_t serial);
  Paginator(const Paginator&) = delete;
  ~Paginator();

  /// Returns the pages that the packet completes.
  Bytes add(OggPacket packet, bool is_last);

 private:
  ogg_stream_state state_{};
};

/// For a page that has been edited.
void renew_page_checksum(std::span<uint8_t> header, std::span<uint8_t> body);

}  // namespace mochi::flac
