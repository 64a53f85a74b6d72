#include "recovery/code/erasure_decoder.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "kernels/kernels.h"
#include "recovery/code/parity.h"
#include "recovery/code/reed_solomon.h"

namespace mochi::recovery {
namespace {

class ErasureDecoder {
 public:
  ErasureDecoder(const Patchwork& message, const FoundPackets& found, Input& file)
      : message_(message),
        layout_(found.label.layout),
        file_(file),
        checksums_(shard_checksums(message, layout_)),
        packets_(layout_.columns) {
    for (const FoundPacket& packet : found.packets) {
      packets_[packet.head.index % layout_.columns].push_back(&packet);
    }
  }

  DecodedMessage run() {
    DecodedMessage result;
    for (size_t column = 0; column < layout_.columns; ++column) {
      const std::optional<std::vector<size_t>> rows = find_erasures(column);
      result.has_failed |= !rows || !(rows->empty() || restore(column, *rows));
    }
    for (auto& [shard, bytes] : restored_) {
      const Extent extent = layout_.extent_of(shard);
      bytes.resize(extent.size);
      result.message.continue_with(message_, extent.offset, std::move(bytes));
      if (!result.corrected.empty() && result.corrected.back().end() == extent.offset) {
        result.corrected.back().size += extent.size;
      } else {
        result.corrected.push_back(extent);
      }
    }
    result.message.append(message_.from(result.message.size()));
    return result;
  }

 private:
  size_t parity_row_of(const FoundPacket& packet) const {
    return packet.head.index / layout_.columns;
  }

  /// The rows whose shards are damaged. The high and the low halves of the shards' checksums are a
  /// codeword each, and a damaged shard may show in only one of the two.
  std::optional<std::vector<size_t>> find_erasures(size_t column) const {
    std::array<std::vector<Syndrome>, 2> halves;
    for (const FoundPacket* packet : packets_[column]) {
      const Locators now = locators_of(checksums_[column], parity_row_of(*packet));
      for (size_t i = 0; i < now.size(); ++i) {
        const size_t check = check_of(parity_row_of(*packet)) + i;
        const uint32_t difference = now[i] ^ packet->head.locators[i];
        halves[0].push_back({check, static_cast<Symbol>(difference >> 16)});
        halves[1].push_back({check, static_cast<Symbol>(difference)});
      }
    }
    std::vector<size_t> rows;
    for (const std::vector<Syndrome>& syndromes : halves) {
      const auto found = locate_errors(syndromes, checksums_[column].size());
      if (!found) return std::nullopt;
      for (const size_t row : *found) {
        if (std::ranges::count(rows, row) == 0) rows.push_back(row);
      }
    }
    if (rows.size() > packets_[column].size()) return std::nullopt;
    return rows;
  }

  /// Keeps the new shards only if the locators then agree, so a wrong guess at rows does no harm.
  bool restore(size_t column, std::span<const size_t> rows) {
    std::vector<size_t> checks;
    std::vector<Bytes> syndromes;
    for (const FoundPacket* packet : std::span(packets_[column]).first(rows.size())) {
      checks.push_back(check_of(parity_row_of(*packet)));
      syndromes.push_back(syndrome_of(*packet, column));
    }
    const std::vector<std::vector<Symbol>> weights = error_weights(checks, rows);
    std::map<uint64_t, Bytes> shards;
    for (size_t i = 0; i < rows.size(); ++i) {
      const uint64_t number = layout_.shard_at(rows[i], column);
      Bytes& shard = shards[number] =
          message_.read({number * layout_.shard_bytes, layout_.shard_bytes});
      for (size_t j = 0; j < checks.size(); ++j) {
        kernels::active().galois.multiply_add(as_factor(weights[i][j]), syndromes[j].data(),
                                              shard.size() / 2, shard.data());
      }
      checksums_[column][rows[i]] = checksum_of_shard(shard);
    }
    const bool agrees = std::ranges::all_of(packets_[column], [&](const FoundPacket* packet) {
      return locators_of(checksums_[column], parity_row_of(*packet)) == packet->head.locators;
    });
    if (agrees) restored_.merge(shards);
    return agrees;
  }

  Bytes syndrome_of(const FoundPacket& packet, size_t column) {
    if (!band_ || !band_->has(column)) {
      band_.emplace(message_, layout_, column, ParityBand::usual_columns(layout_));
    }
    const ByteView now = band_->parity(parity_row_of(packet), column);
    Bytes syndrome =
        Patchwork(file_, Extent{packet.parity_offset(), now.size()}).read({0, now.size()});
    for (size_t i = 0; i < now.size(); ++i) syndrome[i] ^= now[i];
    return syndrome;
  }

  const Patchwork& message_;
  const Layout& layout_;
  Input& file_;
  // The checksums and the intact packets of each column.
  std::vector<std::vector<uint32_t>> checksums_;
  std::vector<std::vector<const FoundPacket*>> packets_;
  std::optional<ParityBand> band_;
  std::map<uint64_t, Bytes> restored_;
};

}  // namespace

DecodedMessage decode_erasures(const Patchwork& message, const FoundPackets& found, Input& file) {
  return ErasureDecoder(message, found, file).run();
}

}  // namespace mochi::recovery
