#include <algorithm>

#include "analyze/anatomy.h"
#include "dense/anatomy.h"

namespace mochi::cli {
namespace {

/// The code of .mochi has no partitions, but the codes that it is compared with need them.
constexpr size_t kPartitionSize = 256;

constexpr std::string_view kMethodNames[] = {"verbatim", "stored", "adaptive"};
constexpr std::array<std::string_view, std::variant_size_v<decltype(dense::ChannelMap::as)>>
    kChannelNames = {"constant", "repeated", "integer", "scaled integer", "split float"};

void add_channel(const dense::ChannelMap& map, size_t frames, Anatomy& anatomy) {
  anatomy.choose("channel", kChannelNames[map.as.index()], frames);
  if (const auto* integer = std::get_if<dense::IntegerChannel>(&map.as)) {
    anatomy.choose("wasted_bits", integer->wasted_bits, frames);
  }
}

void add_residuals(std::span<const int32_t> residuals, Anatomy& anatomy) {
  for (size_t at = 0; at < residuals.size(); at += kPartitionSize) {
    anatomy.costs.add_partition(
        residuals.subspan(at, std::min(kPartitionSize, residuals.size() - at)));
  }
}

void add_row(const dense::StoredRow& row, Anatomy& anatomy) {
  const size_t frames = row.residuals.size();
  anatomy.choose("reference_channels", std::ssize(row.references), frames);
  anatomy.choose("value_set", row.values_in_use > 0 ? "yes" : "no", frames);
  anatomy.choose("residual_shape", static_cast<int64_t>(row.residual_shape), frames);
  for (const dense::StoredRow::Block& block : row.blocks) {
    anatomy.choose("block_size", static_cast<int64_t>(block.frames), block.frames);
    anatomy.choose("order", static_cast<int64_t>(block.own_taps), block.frames);
    anatomy.choose("reference_taps", static_cast<int64_t>(block.reference_taps), block.frames);
    anatomy.choose("precision", block.precision, block.frames);
  }
  anatomy.spend(Part::kPredictors, row.predictor_bits);
  anatomy.spend(Part::kResiduals, row.residual_bits);
  add_residuals(row.residuals, anatomy);
}

void add_chunk(const dense::ChunkAnatomy& chunk, size_t channels, Anatomy& anatomy) {
  const dense::ChunkContents& contents = chunk.contents;
  const uint64_t samples = contents.frames * channels;
  const size_t rows = contents.errors ? contents.errors->channels() : contents.rows.size();
  const uint64_t payload_bits = 8 * uint64_t{contents.payload_bytes};
  const uint64_t remainder_bits = 8 * uint64_t{contents.float_remainder_bytes};
  anatomy.choose("method", kMethodNames[static_cast<size_t>(contents.method)], samples);
  for (const dense::ChannelMap& map : contents.channels) add_channel(map, contents.frames, anatomy);
  anatomy.spend(Part::kVerbatim, remainder_bits);
  anatomy.timeline.add(contents.frames, 8 * uint64_t{chunk.bytes});
  switch (contents.method) {
    case dense::Method::kVerbatim:
      anatomy.spend(Part::kVerbatim, payload_bits);
      anatomy.costs.add_unpredicted(samples, payload_bits);
      break;
    case dense::Method::kStored:
      for (const dense::StoredRow& row : contents.rows) add_row(row, anatomy);
      anatomy.costs.add_unpredicted(samples - rows * contents.frames, remainder_bits);
      break;
    case dense::Method::kAdaptive:  // Its predictor is learnt, so the payload is all residual.
      anatomy.spend(Part::kResiduals, payload_bits);
      for (size_t row = 0; row < rows; ++row) add_residuals((*contents.errors)[row], anatomy);
      anatomy.costs.add_unpredicted(samples - rows * contents.frames, remainder_bits);
      break;
  }
}

}  // namespace

Anatomy dissect_mochi(Input& input, const Description& whole, StreamContext& /*context*/) {
  Anatomy anatomy(whole.frames.value_or(0));
  const dense::FileAnatomy file = dense::dissect(input, [&](const dense::ChunkAnatomy& chunk) {
    add_chunk(chunk, whole.format.channels, anatomy);
  });
  anatomy.spend(Part::kMetadata, 8 * file.metadata_bytes);
  anatomy.spend_rest(Part::kHeaders, input.position());
  anatomy.spend_rest(Part::kMetadata, input.size().value_or(0));  // Whatever a tagger appended.
  return anatomy;
}

}  // namespace mochi::cli
