// Writing FLAC into Ogg pages.
#include <xxhash.h>

#include <deque>
#include <random>
#include <utility>

#include "extras/ogg/paginator.h"
#include "flac/ogg.h"

namespace mochi::flac {
namespace {

/// How many bytes of frames go into a default serial number, and are held back for it. Silence
/// takes next to none, so these are about 40 seconds of CD audio from where the sound starts.
constexpr size_t kSerialBytes = size_t{4} << 20;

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
  OggPacket first_packet(const ListedBlock& stream_info) const {
    return first_ogg_packet(stream_info, header_packets_, header_packets_ == 0);
  }

  /// A packet is held back until the serial number is known, and whether it is the last. The
  /// header also waits for the first frame, so that a file never has only part of it.
  void add(OggPacket packet) {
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
    for (const OggPacket& packet : held_) {
      hash = XXH3_64bits_withSeed(packet.bytes.data(), packet.bytes.size(), hash);
    }
    return static_cast<uint32_t>(hash & INT32_MAX);
  }

  Sink& sink_;
  std::optional<uint32_t> serial_;
  const bool is_live_;
  std::optional<Paginator> paginator_;
  std::deque<OggPacket> held_;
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
