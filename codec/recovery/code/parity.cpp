#include "recovery/code/parity.h"

#include <xxhash.h>

#include <algorithm>

#include "kernels/kernels.h"
#include "recovery/code/reed_solomon.h"

namespace mochi::recovery {
namespace {

/// How much of the message to take at a time: it stays in the second-level cache.
constexpr size_t kTileBytes = size_t{256} << 10;

}  // namespace

uint32_t checksum_of_shard(ByteView shard) {
  return static_cast<uint32_t>(XXH3_64bits(shard.data(), shard.size()));
}

std::vector<std::vector<uint32_t>> shard_checksums(const Patchwork& message, const Layout& layout) {
  const size_t shards_per_read = kTileBytes / layout.shard_bytes + 1;
  Buffer<uint8_t> shards(shards_per_read * layout.shard_bytes);
  std::vector<std::vector<uint32_t>> checksums(layout.columns);
  for (uint64_t shard = 0; shard < layout.shards(); ++shard) {
    const size_t at = shard % shards_per_read * layout.shard_bytes;
    if (at == 0) message.read(shard * layout.shard_bytes, shards);
    checksums[shard % layout.columns].push_back(
        checksum_of_shard({&shards[at], layout.shard_bytes}));
  }
  return checksums;
}

Locators locators_of(std::span<const uint32_t> checksums, size_t parity_row) {
  Locators locators{};
  for (size_t row = 0; row < checksums.size(); ++row) {
    for (size_t i = 0; i < locators.size(); ++i) {
      const Symbol factor = weight(check_of(parity_row) + i, row);
      locators[i] ^= uint32_t{product(factor, static_cast<Symbol>(checksums[row] >> 16))} << 16 |
                     product(factor, static_cast<Symbol>(checksums[row]));
    }
  }
  return locators;
}

size_t ParityBand::usual_columns(const Layout& layout) {
  constexpr size_t kBandBytes = size_t{8} << 20;
  return std::max<size_t>(kBandBytes / (layout.parity_rows * layout.shard_bytes), 1);
}

ParityBand::ParityBand(const Patchwork& message, const Layout& layout, size_t first_column,
                       size_t columns)
    : layout_(layout),
      first_(first_column),
      checksums_(std::min(columns, layout.columns - first_column)),
      parity_(layout.parity_rows * checksums_.size() * layout.shard_bytes) {
  // Taking several rows at once spares as many trips through the parity.
  constexpr size_t kLeastTileRows = 4;
  const size_t row_bytes = checksums_.size() * layout.shard_bytes;
  const size_t tile_rows = std::max(kTileBytes / row_bytes, kLeastTileRows);
  const size_t rows_per_read = checksums_.size() == layout.columns ? tile_rows : 1;
  Buffer<uint8_t> tile(tile_rows * row_bytes);
  for (uint64_t top = 0; top < layout.rows_in(first_); top += tile_rows) {
    for (size_t row = 0; row < tile_rows; row += rows_per_read) {
      message.read(layout.shard_at(top + row, first_) * layout.shard_bytes,
                   {&tile[row * row_bytes], rows_per_read * row_bytes});
    }
    add_rows(tile.data(), top, std::min<uint64_t>(tile_rows, layout.rows_in(first_) - top));
  }
}

std::span<uint8_t> ParityBand::parity(size_t parity_row, size_t column) {
  const size_t shard = (column - first_) * layout_.parity_rows + parity_row;
  return std::span(parity_).subspan(shard * layout_.shard_bytes, layout_.shard_bytes);
}

void ParityBand::add_rows(const uint8_t* shards, uint64_t top, size_t rows) {
  const auto multiply_add = kernels::active().galois.multiply_add;
  const size_t size = layout_.shard_bytes;
  std::vector<kernels::GaloisFactor> factors;
  factors.reserve(rows * layout_.parity_rows);
  for (size_t row = 0; row < rows; ++row) {
    for (size_t j = 0; j < layout_.parity_rows; ++j) {
      factors.push_back(as_factor(weight(check_of(j), top + row)));
    }
  }
  for (size_t i = 0; i < checksums_.size(); ++i) {
    uint8_t* const sums = parity(0, first_ + i).data();
    for (size_t row = 0; row < rows && top + row < layout_.rows_in(first_ + i); ++row) {
      const uint8_t* const shard = shards + (row * checksums_.size() + i) * size;
      checksums_[i].push_back(checksum_of_shard({shard, size}));
      for (size_t j = 0; j < layout_.parity_rows; ++j) {
        multiply_add(factors[row * layout_.parity_rows + j], shard, size / 2, sums + j * size);
      }
    }
  }
}

}  // namespace mochi::recovery
