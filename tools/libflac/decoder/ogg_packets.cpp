#include "libflac/decoder/ogg_packets.h"

#include <algorithm>
#include <new>
#include <utility>

#include "flac/ogg.h"

namespace mochi::libflac {
namespace {

bool begins_flac(const flac::OggPage& page) {
  return page.begins_stream && starts_with(page.body, flac::kOggMapping);
}

}  // namespace

OggPackets::OggPackets(ClientSource& client, std::optional<int> serial, bool follows_chain)
    : client_(client),
      chosen_serial_(follows_chain ? std::nullopt : serial),
      follows_chain_(follows_chain),
      file_(client),
      pages_(file_, 0) {
  if (ogg_stream_init(&stream_, 0) != 0) throw std::bad_alloc();
  select(chosen_serial_);
}

OggPackets::~OggPackets() { ogg_stream_clear(&stream_); }

size_t OggPackets::read(std::span<uint8_t> into) {
  while (packet_.empty() && next_packet()) {
  }
  const size_t count = std::min(into.size(), packet_.size());
  std::copy_n(packet_.data(), count, into.data());
  packet_ = packet_.subspan(count);
  return count;
}

bool OggPackets::next_packet() {
  ogg_packet packet;
  while (!ending_) {
    const int found = ogg_stream_packetout(&stream_, &packet);  // Negative at a gap.
    if (found == 0 && !next_page()) return false;
    if (found <= 0) continue;
    packet_ = ByteView(packet.packet, packet.bytes);
    if (packet_.empty() || packet_[0] != flac::kOggMapping[0]) return true;
    if (packet_.size() >= flac::kOggMappingBytes && starts_with(packet_, flac::kOggMapping)) {
      packet_ = packet_.subspan(flac::kOggMappingBytes);
      return true;
    }
    packet_ = {};
    ending_ = FLAC__STREAM_DECODER_ABORTED;
  }
  return false;
}

bool OggPackets::next_page() {
  // libFLAC 1.4 knows nothing of links, and reads on to the end of the file.
  if (has_last_page_ && is_version_14() && !follows_chain_) {
    ending_ = FLAC__STREAM_DECODER_END_OF_STREAM;
    return false;
  }
  const std::optional<flac::OggPage> page = pages_.next();
  if (!page) {
    has_all_ |= lengths_.size() == link_number_ + 1;
    return false;
  }
  if (follows_chain_ && page->begins_stream && (is_past_first_pages_ || has_last_page_)) {
    next_links_page_ = page;
    ending_ = FLAC__STREAM_DECODER_END_OF_LINK;
    return false;
  }
  take(*page);
  return true;
}

void OggPackets::take(flac::OggPage page) {
  is_past_first_pages_ |= !page.begins_stream;
  if (!serial_ && (begins_flac(page) || !is_version_14())) select(page.serial);
  if (page.serial != serial_ || ogg_stream_pagein(&stream_, &page.whole) != 0) return;
  has_last_page_ = page.ends_stream;
  if (link_number_ == lengths_.size()) lengths_.push_back(0);
  if (link_number_ < lengths_.size() && page.granule > 0 && !has_all_) {
    lengths_[link_number_] = page.granule;
  }
}

void OggPackets::select(std::optional<int> serial) {
  serial_ = serial;
  ogg_stream_reset_serialno(&stream_, serial.value_or(0));
}

void OggPackets::flush() {
  file_.resume_at(0);
  pages_.seek(0);
  select(serial_);
  packet_ = {};
  has_last_page_ = false;
  next_links_page_.reset();
  ending_.reset();
}

void OggPackets::start_next_link() {
  select(std::nullopt);
  is_past_first_pages_ = has_last_page_ = false;
  ending_.reset();
  ++link_number_;
  if (const auto page = std::exchange(next_links_page_, std::nullopt)) take(*page);
}

void OggPackets::go_to(uint64_t offset, size_t number, std::optional<int> serial) {
  client_.seek(offset);
  serial_ = serial;
  is_past_first_pages_ = serial.has_value();
  link_number_ = number;
  flush();
}

void OggPackets::restart() {
  serial_ = chosen_serial_;
  is_past_first_pages_ = false;
  link_number_ = 0;
  flush();
}

std::vector<OggLink> index_links(Input& file) {
  std::vector<OggLink> links;
  flac::PageReader pages(file, 0);
  bool is_in_first_pages = false;
  while (const std::optional<flac::OggPage> page = pages.next()) {
    if (page->begins_stream && !is_in_first_pages) links.push_back({{page->offset, 0}});
    is_in_first_pages = page->begins_stream && !page->ends_stream;
    if (links.empty()) continue;
    OggLink& link = links.back();
    link.pages = Extent::between(link.pages.offset, pages.position());
    if (!link.serial && begins_flac(*page)) link.serial = page->serial;
    if (page->serial == link.serial && page->granule > 0) link.samples = page->granule;
  }
  return links;
}

}  // namespace mochi::libflac
