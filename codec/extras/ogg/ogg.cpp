#include "flac/ogg.h"

#include <ogg/ogg.h>

#include <algorithm>
#include <new>

#include "flac/syntax/stream_header.h"

namespace mochi::flac {
namespace {

constexpr std::string_view kOggMapping = "\177FLAC\1";  // With the major version.
constexpr size_t kMappingBytes = 9;                     // Up to the native signature.
constexpr size_t kPageHeaderBytes = 27;

struct OggStream : ogg_stream_state {
  explicit OggStream(int serial) : ogg_stream_state{} {
    if (ogg_stream_init(this, serial) != 0) throw std::bad_alloc();
  }
  OggStream(const OggStream&) = delete;
  ~OggStream() { ogg_stream_clear(this); }
};

/// FLAC's packets, end to end, are the native stream, so the pages' bodies need no more parsing.
class OggSource final : public Source {
 public:
  OggSource(Input& input, StreamContext& context) : input_(input), context_(context) {
    ogg_sync_init(&sync_);
  }
  OggSource(const OggSource&) = delete;
  ~OggSource() override { ogg_sync_clear(&sync_); }

  size_t read(std::span<uint8_t> into) override {
    while (body_.empty() && next_page()) {
    }
    const size_t count = std::min(into.size(), body_.size());
    std::copy_n(body_.data(), count, into.data());
    body_ = body_.subspan(count);
    return count;
  }

 private:
  bool next_page() {
    ogg_page page;
    for (int found = 0; (found = ogg_sync_pageout(&sync_, &page)) != 1;) {
      if (found < 0 && !ended_) damage("an Ogg page is damaged");
      if (found == 0 && !feed()) {
        if (!std::exchange(ended_, true)) damage("the Ogg stream is cut short");
        return false;
      }
    }
    const ByteView body(page.body, page.body_len);
    if (!serial_) {
      serial_ = ogg_page_serialno(&page);
      body_ = body.subspan(std::min(body.size(), kMappingBytes));
    } else if (ogg_page_bos(&page) != 0) {
      throw Error(ErrorKind::kUnsupported, "the Ogg file holds several streams; split it first",
                  {.byte = input_.position()});
    } else if (ogg_page_serialno(&page) == serial_) {
      body_ = body;
    }
    ended_ = ended_ || ogg_page_eos(&page) != 0;
    return true;
  }

  bool feed() {
    constexpr long kPiece = 64 << 10;
    auto* room = reinterpret_cast<uint8_t*>(ogg_sync_buffer(&sync_, kPiece));
    if (room == nullptr) throw std::bad_alloc();
    const size_t count = input_.read({room, kPiece});
    ogg_sync_wrote(&sync_, static_cast<long>(count));
    return count > 0;
  }

  void damage(const char* cause) const {
    const Error error(ErrorKind::kDamaged, cause,
                      {.byte = input_.position() - (sync_.fill - sync_.returned)});
    if (!context_.on_damage) throw Error(error);
    context_.on_damage({error});
  }

  Input& input_;
  StreamContext& context_;
  ogg_sync_state sync_{};
  std::optional<int> serial_;
  ByteView body_;
  bool ended_ = false;
};

class OggPackager final : public Packager {
 public:
  OggPackager(Sink& sink, uint32_t serial) : sink_(sink), stream_(static_cast<int>(serial)) {}

  void write_blocks(std::span<const Block> blocks) override {
    sink_.write(first_page(stream_, blocks));
    for (const Block& block : blocks.subspan(1)) {
      release(false);
      append_block(held_, block, &block == &blocks.back());
    }
    held_ends_page_ = true;
    written_.assign(blocks.begin() + 1, blocks.end());
  }

  void write_frames(ByteView bytes, std::span<const FrameSpan> frames) override {
    for (const FrameSpan& frame : frames) {
      release(false);
      append(held_, bytes.subspan(frame.offset, frame.size));
      samples_ += frame.header.block_size;
    }
  }

  void finish() override { release(true); }

  bool rewrite_blocks(std::span<const Block> blocks) override {
    if (!std::ranges::equal(blocks.subspan(1), written_)) return false;
    OggStream again(static_cast<int>(stream_.serialno));
    sink_.rewrite(0, first_page(again, blocks));
    return true;
  }

 private:
  static Bytes first_page(OggStream& stream, std::span<const Block> blocks) {
    Bytes packet;
    append(packet, kOggMapping);
    packet.push_back(0);  // The minor version.
    append(packet, blocks.size() <= 0x10000 ? blocks.size() - 1 : 0, 2, ByteOrder::kBig);
    append(packet, kSignature);
    append_block(packet, blocks[0], false);
    return to_pages(stream, packet, 0, false, true);
  }

  static Bytes to_pages(OggStream& stream, Bytes& bytes, uint64_t samples, bool is_last,
                        bool flush) {
    ogg_packet packet = {bytes.data(),    static_cast<long>(bytes.size()),   0,
                         is_last ? 1 : 0, static_cast<ogg_int64_t>(samples), 0};
    if (ogg_stream_packetin(&stream, &packet) != 0) throw std::bad_alloc();
    Bytes pages;
    for (ogg_page page; (flush ? ogg_stream_flush : ogg_stream_pageout)(&stream, &page) != 0;) {
      append(pages, ByteView(page.header, page.header_len));
      append(pages, ByteView(page.body, page.body_len));
    }
    return pages;
  }

  /// Each packet is held back until it is known whether it is the last.
  void release(bool is_last) {
    if (held_.empty()) return;
    const bool flush = std::exchange(held_ends_page_, false) || is_last;
    const Bytes pages = to_pages(stream_, held_, samples_, is_last, flush);
    if (!pages.empty()) sink_.write(pages);
    held_.clear();
  }

  Sink& sink_;
  OggStream stream_;
  std::vector<Block> written_;
  Bytes held_;
  bool held_ends_page_ = false;
  uint64_t samples_ = 0;
};

}  // namespace

bool is_ogg_flac(ByteView start) {
  if (start.size() < kPageHeaderBytes || !starts_with(start, "OggS")) return false;
  const size_t body = kPageHeaderBytes + start[kPageHeaderBytes - 1];
  return body < start.size() && starts_with(start.subspan(body), kOggMapping);
}

std::unique_ptr<Source> unwrap_ogg(Input& input, StreamContext& context) {
  return std::make_unique<OggSource>(input, context);
}

std::unique_ptr<Packager> make_ogg_packager(Sink& sink, uint32_t serial) {
  return std::make_unique<OggPackager>(sink, serial);
}

}  // namespace mochi::flac
