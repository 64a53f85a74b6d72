#include <algorithm>

#include "analyze/anatomy.h"
#include "containers/tags/id3.h"
#include "flac/decode/frame_finder.h"
#include "flac/ogg.h"
#include "flac/syntax/stream_header.h"

namespace mochi::cli {
namespace {

using flac::SubframeType;

constexpr std::string_view kStereoNames[] = {"left/right", "left/side", "side/right", "mid/side"};
constexpr std::string_view kSubframeNames[] = {"constant", "verbatim", "fixed", "linear"};

/// Returns the bits of side information.
uint64_t add_partitions(const flac::Residual& residual, uint32_t block_size, Anatomy& anatomy) {
  constexpr int kEscapeWidthBits = 5;
  const flac::ResidualLayout& layout = residual.layout;
  anatomy.choose("partition_order", layout.partition_order, block_size);
  const size_t size = block_size >> layout.partition_order;
  size_t count = size - (block_size - residual.values.size());
  std::span<const int32_t> rest = residual.values;
  uint64_t bits = flac::ResidualLayout::kSizeInBits;
  for (const uint8_t parameter : residual.parameters) {
    bits += layout.parameter_bits;
    if (parameter == layout.escape()) {
      bits += kEscapeWidthBits;
      anatomy.choose("rice_parameter", "escape", size);
    } else {
      anatomy.choose("rice_parameter", parameter, size);
    }
    anatomy.costs.add_partition(rest.first(count));
    rest = rest.subspan(std::exchange(count, size));
  }
  return bits;
}

void add_subframe(const flac::Subframe& subframe, uint32_t block_size, Anatomy& anatomy) {
  const flac::SubframeHead& head = subframe.head;
  anatomy.choose("predictor", kSubframeNames[static_cast<size_t>(head.type)], block_size);
  anatomy.choose("wasted_bits", head.wasted_bits, block_size);
  if (head.has_residual()) anatomy.choose("order", head.predictor.order, block_size);
  if (head.type == SubframeType::kLinear) anatomy.choose("precision", head.precision, block_size);

  const uint64_t header_bits = 8 + head.wasted_bits;
  const uint64_t body_bits = subframe.size_in_bits - head.size_in_bits();
  anatomy.spend(Part::kHeaders, header_bits);
  anatomy.spend(Part::kPredictors, head.size_in_bits() - header_bits);
  if (head.has_residual()) {
    const uint64_t parameter_bits = add_partitions(subframe.residual, block_size, anatomy);
    anatomy.spend(Part::kParameters, parameter_bits);
    anatomy.spend(Part::kResiduals, body_bits - parameter_bits);
    anatomy.costs.add_unpredicted(head.predictor.order, 0);
  } else {
    anatomy.spend(Part::kVerbatim, body_bits);
    anatomy.costs.add_unpredicted(block_size, body_bits);
  }
}

void add_frame(const flac::Frame& frame, Anatomy& anatomy) {
  const flac::FrameHeader& header = frame.header;
  const uint64_t samples = uint64_t{header.block_size} * header.channels;
  anatomy.choose("block_size", header.block_size, samples);
  if (header.channels == 2) {
    anatomy.choose("stereo", kStereoNames[static_cast<size_t>(header.stereo)], samples);
  }
  uint64_t framing_bits = 8 * frame.size;
  for (const flac::Subframe& subframe : frame.subframes) {
    add_subframe(subframe, header.block_size, anatomy);
    framing_bits -= subframe.size_in_bits;
  }
  anatomy.spend(Part::kHeaders, framing_bits);
  anatomy.timeline.add(header.block_size, 8 * frame.size);
}

/// Reads one native stream to its end. `left` counts down the samples of each channel in the file.
void add_stream(Input& input, const AudioFormat& format, uint64_t& left, Anatomy& anatomy) {
  if (starts_with(input.peek(flac::kSignature.size()), flac::kSignature)) {
    flac::StreamHeader header;
    flac::read_stream_header(input, header);
  }
  flac::FrameSearch search;
  while (left > 0) {
    const std::optional<flac::Frame> frame = search.next(input, format);
    if (!frame) break;
    add_frame(*frame, anatomy);
    input.skip(frame->size);
    left -= std::min<uint64_t>(left, frame->header.block_size);
  }
  while (!input.at_end()) input.skip(uint64_t{1} << 20);
}

}  // namespace

Anatomy dissect_flac(Input& input, const Description& whole, StreamContext& context) {
  input.skip(containers::leading_id3_bytes(input));
  uint64_t left = whole.frames.value_or(0);
  Anatomy anatomy(left);
  if (!flac::is_ogg_flac(input.peek(flac::kOggSniffBytes))) {
    add_stream(input, whole.format, left, anatomy);
    anatomy.spend_rest(Part::kMetadata, input.position());
    return anatomy;
  }

  uint64_t unwrapped_bytes = input.position();  // ID3 tags, so far.
  const std::unique_ptr<flac::OggSource> links = flac::unwrap_ogg(input, context);
  do {
    Input link(*links);
    add_stream(link, whole.format, left, anatomy);
    unwrapped_bytes += link.position();
  } while (links->next_link());
  anatomy.spend_rest(Part::kMetadata, unwrapped_bytes);
  anatomy.spend_rest(Part::kHeaders, input.size().value_or(0));  // Those of Ogg's pages.
  return anatomy;
}

}  // namespace mochi::cli
