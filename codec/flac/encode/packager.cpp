#include "flac/encode/packager.h"

#include <utility>

namespace mochi::flac {
namespace {

/// Smaller bodies are gathered, to save calls; larger ones are passed as they are, to save memory.
constexpr size_t kGatheredBytes = size_t{64} << 10;

/// Passes `start` and then the blocks to `put(ByteView)`.
template <class Put>
void stream_blocks(Bytes start, std::span<const BlockView> blocks, Put put) {
  Bytes gathered = std::move(start);
  for (const BlockView& block : blocks) {
    append_block_header(gathered, block, &block == &blocks.back());
    if (gathered.size() + block.body.size() <= kGatheredBytes) {
      append(gathered, block.body);
    } else {
      put(std::exchange(gathered, {}));
      put(block.body);
    }
  }
  if (!gathered.empty()) put(gathered);
}

class NativePackager final : public Packager {
 public:
  explicit NativePackager(Sink& sink) : sink_(sink) {}

  void write_header(std::span<const Block> front, std::span<const BlockView> rest) override {
    Bytes start = write_stream_header(front, /*more_follow=*/true);
    front_bytes_ = start.size();
    stream_blocks(std::move(start), rest, [&](ByteView bytes) { sink_.write(bytes); });
  }

  void write_frames(ByteView bytes, std::span<const FrameSpan> /*frames*/) override {
    sink_.write(bytes);
  }

  void finish() override {}

  void rewrite_front(std::span<const Block> front) override {
    sink_.rewrite(0, write_stream_header(front, /*more_follow=*/true));
  }

  bool rewrite_rest(std::span<const BlockView> rest) override {
    uint64_t offset = front_bytes_;
    stream_blocks({}, rest, [&](ByteView bytes) {
      sink_.rewrite(offset, bytes);
      offset += bytes.size();
    });
    return true;
  }

 private:
  Sink& sink_;
  size_t front_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Packager> make_native_packager(Sink& sink) {
  return std::make_unique<NativePackager>(sink);
}

}  // namespace mochi::flac
