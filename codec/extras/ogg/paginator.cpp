#include "extras/ogg/paginator.h"

#include <new>

#include "flac/ogg.h"

namespace mochi::flac {

OggPacket first_ogg_packet(const ListedBlock& stream_info, size_t header_packets, bool ends_list) {
  OggPacket packet;
  append(packet.bytes, kOggMapping);
  packet.bytes.push_back(0);  // The minor version.
  append(packet.bytes, header_packets <= UINT16_MAX ? header_packets : 0, 2, ByteOrder::kBig);
  append(packet.bytes, write_blocks({&stream_info, 1}, {.ends_list = ends_list}));
  return packet;
}

Paginator::Paginator(uint32_t serial) {
  if (ogg_stream_init(&state_, static_cast<int>(serial)) != 0) throw std::bad_alloc();
}

Paginator::~Paginator() { ogg_stream_clear(&state_); }

Bytes Paginator::add(OggPacket packet, bool is_last) {
  ogg_packet raw = {.packet = packet.bytes.data(),
                    .bytes = static_cast<long>(packet.bytes.size()),
                    .b_o_s = 0,
                    .e_o_s = is_last ? 1 : 0,
                    .granulepos = static_cast<ogg_int64_t>(packet.end_sample),
                    .packetno = 0};
  if (ogg_stream_packetin(&state_, &raw) != 0) throw std::bad_alloc();
  const auto next_page = packet.ends_page || is_last ? ogg_stream_flush : ogg_stream_pageout;
  Bytes pages;
  for (ogg_page page; next_page(&state_, &page) != 0;) {
    append(pages, ByteView(page.header, page.header_len));
    append(pages, ByteView(page.body, page.body_len));
  }
  return pages;
}

void renew_page_checksum(std::span<uint8_t> header, std::span<uint8_t> body) {
  ogg_page page = {header.data(), static_cast<long>(header.size()), body.data(),
                   static_cast<long>(body.size())};
  ogg_page_checksum_set(&page);
}

}  // namespace mochi::flac
