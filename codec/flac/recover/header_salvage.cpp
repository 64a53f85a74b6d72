#include "flac/recover/header_salvage.h"

#include "base/limits.h"
#include "flac/decode/frame_finder.h"

namespace mochi::flac {
namespace {

constexpr size_t kFirstBlockEnd = kSignature.size() + kBlockHeaderBytes + kStreamInfoBytes;

/// All the bytes before the first sound frame, of which some should be a chain of blocks.
class Wreck {
 public:
  Wreck(Bytes bytes, uint64_t offset)
      : bytes_(std::move(bytes)), offset_(offset), leads_to_end_(bytes_.size() + 1) {
    for (size_t at = bytes_.size(); at-- > kFirstBlockEnd;) {
      if (const auto link = link_at(at)) {
        leads_to_end_[at] =
            link->is_last ? link->body.end() == bytes_.size() : leads_to_end_[link->body.end()];
      }
    }
  }

  bool goes_on_at(uint64_t offset) const { return leads_to_end_[offset - offset_]; }

  /// STREAMINFO is known by its place, and by agreeing with the frames on most of the format.
  void take_stream_info(const AudioFormat& format, StreamHeader& header) const {
    if (bytes_.size() < kFirstBlockEnd) return;
    const StreamInfo info =
        read_stream_info(ByteView(bytes_).subspan(kFirstBlockEnd - kStreamInfoBytes));
    const int agreements = (info.format.rate == format.rate ? 1 : 0) +
                           (info.format.channels == format.channels ? 1 : 0) +
                           (info.format.bits == format.bits ? 1 : 0);
    if (agreements >= 2) header.info = info;
  }

  /// Returns the offset at which the chain ends.
  uint64_t take_blocks(StreamHeader& header, StreamContext& context) const {
    size_t at = std::min(kFirstBlockEnd, bytes_.size());
    const std::optional<PlacedBlock> info = header_at(kSignature.size());
    if (info && info->is_last && !link_at(at)) return offset_ + at;
    for (size_t count = 0; at < bytes_.size() && count < kMaxChunks; ++count) {
      const std::optional<PlacedBlock> link = link_at(at);
      const size_t end = link ? link->body.end() : 0;
      if (!link || !(link->is_last || end == bytes_.size() || link_at(end))) {
        const size_t from = at;
        while (++at < bytes_.size() && !leads_to_end_[at]) {
        }
        report(context, from, std::to_string(at - from) + " bytes of the header make no sense");
        continue;
      }
      take_block(Block{link->type, Bytes(bytes_.data() + link->body.offset, bytes_.data() + end)},
                 header);
      at = end;
      if (link->is_last && !leads_to_end_[at]) break;
    }
    return offset_ + at;
  }

 private:
  std::optional<PlacedBlock> header_at(size_t at) const {
    return read_block_header(ByteView(bytes_).subspan(std::min(at, bytes_.size())), at);
  }

  /// The block at `at`, if its type is one that may follow STREAMINFO and its body fits.
  std::optional<PlacedBlock> link_at(size_t at) const {
    const std::optional<PlacedBlock> block = header_at(at);
    const bool is_sound = block && block->type != BlockType::kStreamInfo &&
                          block->type <= BlockType::kPicture && block->body.end() <= bytes_.size();
    return is_sound ? block : std::nullopt;
  }

  void report(StreamContext& context, size_t at, const std::string& cause) const {
    context.on_damage(
        {Error(ErrorKind::kDamaged, cause + ", so some metadata is lost", {.byte = offset_ + at})});
  }

  Bytes bytes_;
  uint64_t offset_;
  std::vector<bool> leads_to_end_;  // Whether the chain from a byte ends just at the frame.
};

struct Fault {
  Error error;
  bool may_be_the_frames = false;  // The blocks all made sense, but no frame follows them.
};

std::optional<Fault> fault_in_header(Input& input, StreamHeader& header) {
  const auto here = [&](const char* cause) {
    return Error(ErrorKind::kDamaged, cause, {.byte = input.position()});
  };
  if (!starts_with(input.peek(kSignature.size()), kSignature)) {
    return Fault{here("the FLAC signature is missing")};
  }
  try {
    read_stream_header(input, header);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kDamaged) throw;
    return Fault{error};
  }
  const auto first = read_frame_header(input.peek(kMaxHeaderBytes), header.info.format);
  if (first ? first->has_format(header.info.format) : ends_stream(input)) return std::nullopt;
  if (first) return Fault{here("the first frame contradicts STREAMINFO")};
  return Fault{here("no frame follows the header"), true};
}

}  // namespace

Salvage salvage_header(Input& input, StreamHeader& header, StreamContext& context) {
  const uint64_t start = input.position();
  const std::optional<Fault> fault = fault_in_header(input, header);
  if (!fault || (fault->may_be_the_frames && !input.size())) return Salvage::kSound;

  const uint64_t stop = input.position();
  if (input.size()) input.seek(start);  // A wrong size may have led past sound frames.
  const std::optional<Frame> frame = FrameSearch().next(input, header.info.format);
  const uint64_t size = input.position() - start;
  std::optional<Wreck> wreck;
  if (frame && input.size() && size <= kMaxMetadataBytes) {
    input.seek(start);
    wreck.emplace(input.read(size), start);
  }
  if (fault->may_be_the_frames && start + size >= stop && !(wreck && wreck->goes_on_at(stop))) {
    input.seek(stop);
    return Salvage::kSound;
  }
  if (!frame && stop > start) throw Error(fault->error);
  if (!frame || frame->header.rate == 0) return Salvage::kNothing;

  context.on_damage({fault->error});
  if (wreck) {
    header = {};
    wreck->take_stream_info(frame->header.format(), header);
    input.seek(wreck->take_blocks(header, context));
  }
  header.info.format = frame->header.format();
  if (header.info.max_block_size == 0) header.info.max_block_size = frame->header.block_size;
  return Salvage::kRebuilt;
}

}  // namespace mochi::flac
