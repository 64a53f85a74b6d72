#include "flac/encode/packager.h"

#include <vector>

namespace mochi::flac {
namespace {

/// Writes over the bytes of another sink, from an offset on.
class Overwriter final : public Sink {
 public:
  Overwriter(Sink& sink, uint64_t offset) : sink_(sink), offset_(offset) {}

  void write(ByteView bytes) override {
    sink_.rewrite(offset_, bytes);
    offset_ += bytes.size();
  }

 private:
  Sink& sink_;
  uint64_t offset_;
};

class NativePackager final : public Packager {
 public:
  explicit NativePackager(Sink& sink) : sink_(sink) {}

  void write_header(const BlockList& blocks) override {
    write_blocks(sink_, blocks);
    for (const ListedBlock& block : blocks) {
      offsets_.push_back(offsets_.back() + size_of({&block, 1}));
    }
  }

  void write_frames(ByteView bytes, std::span<const FrameSpan> /*frames*/) override {
    sink_.write(bytes);
  }

  void finish() override {}

  bool rewrite(size_t first, const BlockList& blocks) override {
    Overwriter overwriter(sink_, offsets_[first]);
    const bool ends_list = offsets_[first] + size_of(blocks) == offsets_.back();
    write_blocks(overwriter, blocks, {.starts_stream = false, .ends_list = ends_list});
    return true;
  }

 private:
  Sink& sink_;
  std::vector<uint64_t> offsets_ = {kSignature.size()};  // Of each block, and of the first frame.
};

}  // namespace

std::unique_ptr<Packager> make_native_packager(Sink& sink) {
  return std::make_unique<NativePackager>(sink);
}

}  // namespace mochi::flac
