// Writing FLAC into Ogg pages.
#include <xxhash.h>

#include <deque>
#include <new>
#include <random>
#include <utility>

#include "extras/ogg/library.h"
#include "flac/ogg.h"

namespace mochi::flac {
namespace {

/// How many bytes of frames go into a default serial number, and are held back for it. Silence
/// takes next to none, so these are about 40 seconds of CD audio from where the sound starts.
constexpr size_t kSerialBytes = size_t{4} << 20;

struct Packet {
  Bytes bytes;
  uint64_t end_sample = 0;  // Ogg's granule position.
  bool ends_page = true;
};

/// Lays the packets of one logical stream into pages.
class Paginator {
 public:
  explicit Paginator(uint32_t serial) {
    if (ogg_stream_init(&state_, static_cast<int>(serial)) != 0) throw std::bad_alloc();
  }
  Paginator(const Paginator&) = delete;
  ~Paginator() { ogg_stream_clear(&state_); }

  /// Returns the pages that the packet completes.
  Bytes add(Packet packet, bool is_last) {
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

 private:
  ogg_stream_state state_{};
};

class OggPackager final : public Packager {
 public:
  OggPackager(Sink& sink, std::optional<uint32_t> serial, bool is_live)
      : sink_(sink), serial_(serial), is_live_(is_live) {}

  void write_header(const BlockList& blocks) override {
    header_packets_ = blocks.size() - 1;
    add(first_packet(blocks.front()));
    for (const ListedBlock& block : std::span(blocks).subspan(1)) {
      const bool is_last = &block == &blocks.back();
      add({.bytes = write_blocks({&block, 1}, {.starts_stream = false, .ends_list = is_last})});
    }
  }

  void write_frames(ByteView bytes, std::span<const FrameSpan> frames) override {
    for (const FrameSpan& frame : frames) {
      const ByteView body = bytes.subspan(frame.offset, frame.size);
      samples_ += frame.header.block_size;
      frame_bytes_ += frame.size;
      add({.bytes = {body.begin(), body.end()}, .end_sample = samples_, .ends_page = is_live_});
    }
  }

  void finish() override {
    if (!serial_) serial_ = fresh_serial();
    while (!held_.empty()) release(held_.size() == 1);
  }

  bool rewrite(size_t first, const BlockList& blocks) override {
    if (first != 0 || blocks.size() != 1) return false;
    sink_.rewrite(0, Paginator(serial_.value_or(0)).add(first_packet(blocks.front()), false));
    return true;
  }

 private:
  Packet first_packet(const ListedBlock& stream_info) const {
    Packet packet;
    append(packet.bytes, kOggMapping);
    packet.bytes.push_back(0);  // The minor version.
    append(packet.bytes, header_packets_ <= UINT16_MAX ? header_packets_ : 0, 2, ByteOrder::kBig);
    append(packet.bytes, write_blocks({&stream_info, 1}, {.ends_list = header_packets_ == 0}));
    return packet;
  }

  /// A packet is held back until the serial number is known, and whether it is the last. The
  /// header also waits for the first frame, so that a file never has only part of it.
  void add(Packet packet) {
    held_.push_back(std::move(packet));
    if (!serial_ && frame_bytes_ > (is_live_ ? 0 : kSerialBytes)) serial_ = fresh_serial();
    while (serial_ && frame_bytes_ > 0 && held_.size() > 1) release(false);
  }

  void release(bool is_last) {
    if (!paginator_) paginator_.emplace(serial_.value_or(0));
    const Bytes pages = paginator_->add(std::move(held_.front()), is_last);
    held_.pop_front();
    if (!pages.empty()) sink_.write(pages);
  }

  /// Of 31 bits: some programs read the number as signed, and take -1 for none. It is a hash of
  /// the held packets, so the same audio gives the same file. A live recording cannot be held until
  /// it differs from others, as many start with silence, so its number is random.
  uint32_t fresh_serial() const {
    uint64_t hash = is_live_ ? std::random_device()() : 0;
    for (const Packet& packet : held_) {
      hash = XXH3_64bits_withSeed(packet.bytes.data(), packet.bytes.size(), hash);
    }
    return static_cast<uint32_t>(hash & INT32_MAX);
  }

  Sink& sink_;
  std::optional<uint32_t> serial_;
  const bool is_live_;
  std::optional<Paginator> paginator_;
  std::deque<Packet> held_;
  size_t header_packets_ = 0;  // After the first.
  uint64_t samples_ = 0;
  uint64_t frame_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Packager> make_ogg_packager(Sink& sink, std::optional<uint32_t> serial,
                                            bool is_live) {
  return std::make_unique<OggPackager>(sink, serial, is_live);
}

}  // namespace mochi::flac
