#include "dense/stored/stored.h"

#include <algorithm>
#include <bit>
#include <optional>

#include "dense/rows/sample_width.h"
#include "dense/stored/prediction.h"
#include "dense/stored/references.h"
#include "dense/stored/residuals.h"
#include "kernels/kernels.h"
#include "mochi/codes/bounded.h"
#include "mochi/codes/truncated.h"

namespace mochi::dense {
namespace {

constexpr uint32_t kBlockDoublings = std::countr_zero(kLargestBlock / kSmallestBlock);

Rows rows_of(const Planes& planes, size_t row, const std::vector<size_t>& references) {
  Rows rows = {planes[row], {}, planes.bits()};
  for (const size_t reference : references) rows.references.push_back(planes[reference]);
  return rows;
}

void encode_row(BitWriter& out, const Planes& planes, size_t row, const StoredEffort& effort) {
  const std::vector<size_t> references = choose_references(planes, row, effort.references);
  codes::write_bounded(out, references.size(), std::min(row, kMaxReferences));
  for (const size_t reference : references) codes::write_truncated(out, reference, row);

  const std::optional<ValueSet> values = find_value_set(planes[row]);
  write_flag(out, values.has_value());
  if (values) values->write(out, planes.bits());

  const Rows rows = rows_of(planes, row, references);
  const std::vector<PlannedBlock> blocks = plan_blocks(rows, effort);
  Buffer<int32_t> residuals(planes.frames());
  FilterRunner runner(rows, values);
  for (const PlannedBlock& block : blocks) runner.subtract(block.filter, block.stretch, residuals);
  write_residuals(out, residuals);
  for (const PlannedBlock& block : blocks) {
    codes::write_bounded(out, std::countr_zero(block.alignment / kSmallestBlock), kBlockDoublings);
    write_filter(out, block.filter);
  }
}

/// Turns the residuals in `samples` into samples.
std::vector<StoredRow::Block> decode_blocks(BitReader& in, const Rows& rows,
                                            const std::optional<ValueSet>& values,
                                            std::span<int32_t> samples) {
  std::vector<StoredRow::Block> blocks;
  FilterRunner runner(rows, values);
  Filter filter;
  filter.runs.resize(1 + 2 * rows.references.size());
  for (Stretch block = {0, 0}; block.end < samples.size();) {
    const size_t alignment = kSmallestBlock << codes::read_bounded(in, kBlockDoublings);
    block = {block.end, std::min((block.end / alignment + 1) * alignment, samples.size())};
    read_filter(in, filter);
    if (!filter.is_exact_for(rows.bits)) reject("a filter's gain is too high");
    runner.restore(filter, block, samples);
    const size_t own_taps = filter.own().taps.size();
    blocks.push_back({block.size(), own_taps, filter.tap_count() - own_taps, filter.shift});
  }
  return blocks;
}

StoredRow decode_row(BitReader& in, ByteView payload, Planes& planes, size_t row,
                     bool keep_residuals) {
  const uint64_t start = in.bits_read();
  StoredRow found;
  found.references.resize(codes::read_bounded(in, std::min(row, kMaxReferences)));
  for (size_t& reference : found.references) reference = codes::read_truncated(in, row);
  std::optional<ValueSet> values;
  if (read_flag(in)) {
    found.values_in_use = values.emplace(ValueSet::read(in, planes.bits())).size();
  }

  const std::span<int32_t> samples = planes[row];
  const uint64_t residuals_start = in.bits_read();
  found.residual_shape = read_residuals(in, payload, samples);
  found.residual_bits = in.bits_read() - residuals_start;
  if (keep_residuals) found.residuals.assign(samples.begin(), samples.end());

  found.blocks = decode_blocks(in, rows_of(planes, row, found.references), values, samples);
  found.predictor_bits = in.bits_read() - start - found.residual_bits;
  if (width_of(kernels::active().block.extent(samples)) > planes.bits()) {
    reject("a sample is wider than its chunk states");
  }
  return found;
}

}  // namespace

void encode_stored(const Planes& planes, StoredEffort effort, Buffer<uint8_t>& out) {
  // A single channel has no references, and spends their time on its own past.
  if (planes.channels() == 1) effort.reach.own = 2 * effort.reach.own + 1;
  BitWriter bits;
  for (size_t row = 0; row < planes.channels(); ++row) encode_row(bits, planes, row, effort);
  out.append(bits.bytes());
}

void decode_stored(ByteView payload, Planes& planes, std::vector<StoredRow>* anatomy) {
  BitReader in(payload);
  for (size_t row = 0; row < planes.channels(); ++row) {
    StoredRow found = decode_row(in, payload, planes, row, anatomy != nullptr);
    if (anatomy != nullptr) anatomy->push_back(std::move(found));
  }
  if (in.bits_left() >= 8) reject("a chunk is longer than its contents");
}

}  // namespace mochi::dense
