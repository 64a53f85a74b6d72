#include "flac/encode/packager.h"

#include <utility>

namespace mochi::flac {
namespace {

/// Smaller bodies are gathered, to save calls; larger ones are passed as they are, to save memory.
constexpr size_t kGatheredBytes = size_t{64} << 10;

/// Passes `start` and then the blocks to `put(ByteView)`.
template <class Put>
void stream_blocks(Bytes start, std::span<const BlockView> blocks, bool more_follow, Put put) {
  Bytes gathered = std::move(start);
  for (const BlockView& block : blocks) {
    append_block_header(gathered, block, !more_follow && &block == &blocks.back());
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
    front_bytes_ = write_native_header(sink_, front, rest, /*more_follow=*/false);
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
    stream_blocks({}, rest, /*more_follow=*/false, [&](ByteView bytes) {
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

size_t write_native_header(Sink& sink, std::span<const Block> front,
                           std::span<const BlockView> rest, bool more_follow) {
  Bytes start = write_stream_header(front, /*more_follow=*/true);
  const size_t front_bytes = start.size();
  stream_blocks(std::move(start), rest, more_follow, [&](ByteView bytes) { sink.write(bytes); });
  return front_bytes;
}

std::unique_ptr<Packager> make_native_packager(Sink& sink) {
  return std::make_unique<NativePackager>(sink);
}

}  // namespace mochi::flac
