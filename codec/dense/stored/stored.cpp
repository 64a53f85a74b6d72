#include "dense/stored/stored.h"

#include <algorithm>
#include <bit>
#include <optional>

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

/// Decodes a payload row by row, and leaves each row's residuals to the caller.
class PayloadDecoder {
 public:
  explicit PayloadDecoder(const StoredPayload& payload)
      : bytes_(payload.bytes), in_(bytes_), planes_(*payload.planes), anatomy_(payload.anatomy) {}

  bool has_row(size_t row) const { return row < planes_.channels(); }

  kernels::AnsStream start_row(size_t row) {
    row_start_ = in_.bits_read();
    found_ = {};
    found_.references.resize(codes::read_bounded(in_, std::min(row, kMaxReferences)));
    for (size_t& reference : found_.references) reference = codes::read_truncated(in_, row);
    values_.reset();
    if (read_flag(in_)) {
      found_.values_in_use = values_.emplace(ValueSet::read(in_, planes_.bits())).size();
    }
    residuals_start_ = in_.bits_read();
    const ResidualCode code = find_residuals(in_, bytes_, planes_[row]);
    found_.residual_shape = code.shape;
    return code.stream;
  }

  void finish_row(size_t row, const kernels::AnsStream& decoded) {
    const std::span<int32_t> samples = planes_[row];
    pass_residuals(in_, decoded);
    found_.residual_bits = in_.bits_read() - residuals_start_;
    if (anatomy_ != nullptr) found_.residuals.assign(samples.begin(), samples.end());

    found_.blocks = decode_blocks(in_, rows_of(planes_, row, found_.references), values_, samples);
    found_.predictor_bits = in_.bits_read() - row_start_ - found_.residual_bits;
    if (kernels::active().block.extent(samples).width() > planes_.bits()) {
      reject("a sample is wider than its chunk states");
    }
    if (!has_row(row + 1) && in_.bits_left() >= 8) reject("a chunk is longer than its contents");
    if (anatomy_ != nullptr) anatomy_->push_back(std::move(found_));
  }

 private:
  ByteView bytes_;
  BitReader in_;
  Planes& planes_;
  std::vector<StoredRow>* anatomy_;

  StoredRow found_;
  std::optional<ValueSet> values_;
  uint64_t row_start_ = 0;
  uint64_t residuals_start_ = 0;
};

}  // namespace

void encode_stored(const Planes& planes, StoredEffort effort, Buffer<uint8_t>& out) {
  // A single channel has no references, and spends their time on its own past.
  if (planes.channels() == 1) effort.reach.own = 2 * effort.reach.own + 1;
  // Sound reaches the microphones of an array at different times. Looking further saves 4% there.
  if (planes.channels() > 2 && effort.references > 1) {
    effort.reach.reference = 2 * effort.reach.reference + 1;
  }
  BitWriter bits;
  for (size_t row = 0; row < planes.channels(); ++row) encode_row(bits, planes, row, effort);
  out.append(bits.bytes());
}

void decode_stored(std::span<const StoredPayload> payloads) {
  std::vector<PayloadDecoder> decoders(payloads.begin(), payloads.end());
  for (size_t row = 0;; ++row) {
    std::vector<kernels::AnsStream> streams;
    for (PayloadDecoder& decoder : decoders) {
      if (decoder.has_row(row)) streams.push_back(decoder.start_row(row));
    }
    if (streams.empty()) return;
    kernels::active().ans.decode(streams);
    auto stream = streams.begin();
    for (PayloadDecoder& decoder : decoders) {
      if (decoder.has_row(row)) decoder.finish_row(row, *stream++);
    }
  }
}

}  // namespace mochi::dense
