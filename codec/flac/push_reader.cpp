#include "flac/push_reader.h"

#include <algorithm>

#include "audio/fed_reader.h"
#include "base/limits.h"
#include "containers/tags/id3.h"
#include "flac/decode/frame_finder.h"
#include "flac/reader.h"

namespace mochi::flac {
namespace {

/// Follows the sizes of ID3v2 tags and metadata blocks to the end of the header. Where there is no
/// sound header, the reader goes by the first frame, so that is waited for.
class HeaderScout {
 public:
  explicit HeaderScout(bool may_salvage) : may_salvage_(may_salvage) {}

  bool operator()(Input& input) {
    while (part_ != Part::kFirstFrame) {
      input.seek(next_);
      if (input.position() > kLongestHeader) return true;
      if (input.position() < next_) return false;
      if (part_ == Part::kDone) return true;
      if (!(part_ == Part::kTags ? pass_tag(input) : pass_block(input))) return false;
    }
    input.seek(std::max(next_, input.position()));
    return search_.next(input, format_, next_ + kJoinDistance) ||
           input.position() >= next_ + kJoinDistance;
  }

 private:
  enum class Part : uint8_t { kTags, kBlocks, kFirstFrame, kDone };
  /// The reader refuses more, or gives up looking for a frame.
  static constexpr uint64_t kLongestHeader = uint64_t{2} * kMaxMetadataBytes;
  static constexpr uint64_t kJoinDistance = uint64_t{1} << 20;

  bool pass_tag(Input& input) {
    if (input.waits_for(containers::kId3v2HeaderBytes)) return false;
    const ByteView start = input.peek(containers::kId3v2HeaderBytes);
    if (starts_with(start, "OggS")) {
      throw Error(ErrorKind::kUnsupported, "Ogg cannot be decoded in pieces; pass its packets");
    }
    if (const size_t size = containers::id3v2_size(start)) {
      next_ += size;
    } else if (next_ > 0 && start[0] == 0) {
      ++next_;
    } else if (starts_with(start, kSignature)) {
      next_ += kSignature.size();
      part_ = Part::kBlocks;
    } else {
      part_ = Part::kFirstFrame;
    }
    return true;
  }

  bool pass_block(Input& input) {
    const auto block = read_block_header(input.peek(kBlockHeaderBytes), next_);
    if (!block) return false;
    if (block->type == kForbiddenBlockType) {
      next_ += may_salvage_ ? 0 : kBlockHeaderBytes;
      part_ = may_salvage_ ? Part::kFirstFrame : Part::kDone;
      return true;
    }
    if (block->type == BlockType::kStreamInfo && block->body.size >= kStreamInfoBytes) {
      if (input.waits_for(kBlockHeaderBytes + kStreamInfoBytes)) return false;
      const ByteView bytes = input.peek(kBlockHeaderBytes + kStreamInfoBytes);
      format_ = read_stream_info(bytes.subspan(kBlockHeaderBytes)).format;
    }
    next_ = block->body.end();
    if (block->is_last) part_ = may_salvage_ ? Part::kFirstFrame : Part::kDone;
    return true;
  }

  bool may_salvage_;
  Part part_ = Part::kTags;
  uint64_t next_ = 0;  // The offset of the next thing to look at.
  AudioFormat format_;
  FrameSearch search_;
};

}  // namespace

std::unique_ptr<PushReader> make_push_reader(StreamContext& context) {
  const auto open = [&context](Input& input) -> std::unique_ptr<AudioReader> {
    context.joins_streams |= starts_at_frame(input);
    if (std::unique_ptr<Reader> reader = open_reader(input, context)) return reader;
    throw Error(ErrorKind::kDamaged, "this is neither FLAC nor .mochi", {.byte = 0});
  };
  return make_fed_reader({HeaderScout(static_cast<bool>(context.on_damage)), open});
}

}  // namespace mochi::flac
