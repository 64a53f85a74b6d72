#include "recovery/code/piece.h"

#include <xxhash.h>

#include <algorithm>
#include <map>
#include <string>

#include "base/limits.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {
namespace {

/// Its last byte is the version.
constexpr std::string_view kPieceMarker = "mochiRS\x01";
constexpr size_t kLabelBytes = 70;
constexpr size_t kPieceChecksumBytes = 8;
constexpr size_t kParityAt = Layout::kPieceOverhead - kPieceChecksumBytes;

FieldReader fields_of_piece(ByteView bytes) { return {bytes, ByteOrder::kBig, "recovery data"}; }

std::optional<Label> read_label(ByteView bytes) {
  if (bytes.size() < kLabelBytes) return std::nullopt;
  FieldReader fields = fields_of_piece(bytes.subspan(kPieceMarker.size()));
  Label label;
  label.container = static_cast<Container>(fields.number(1));
  Layout& layout = label.layout;
  layout.percent = static_cast<int>(fields.number(1));
  layout.parity_rows = fields.number(1);
  layout.columns = fields.number(2);
  layout.cell_bytes = fields.number(4);
  layout.kept_bytes = fields.number(6);
  layout.audio_bytes = fields.number(6);
  std::ranges::copy(fields.bytes(label.format.size()), label.format.begin());
  const bool is_known = label.container == Container::kFlac || label.container == Container::kMochi;
  return is_known && layout.is_valid() ? std::optional(label) : std::nullopt;
}

std::optional<PieceHead> read_piece(ByteView bytes, const Layout& layout) {
  if (bytes.size() < layout.piece_bytes()) return std::nullopt;
  FieldReader fields = fields_of_piece(bytes.subspan(kLabelBytes));
  PieceHead head;
  head.index = fields.number(4);
  head.kept_anchor = ~fields.number(8);
  head.audio_anchor = ~fields.number(8);
  for (uint32_t& locator : head.locators) locator = static_cast<uint32_t>(fields.number(4));
  fields.bytes(layout.cell_bytes);
  const uint64_t checksum = XXH3_64bits(bytes.data(), kParityAt + layout.cell_bytes);
  const bool holds = fields.number(kPieceChecksumBytes) == checksum || !kVerifyChecksums;
  return holds && head.index < layout.pieces() ? std::optional(head) : std::nullopt;
}

class PieceSearch {
 public:
  explicit PieceSearch(Input& file) : file_(file) {}

  void search(Extent extent) {
    constexpr uint64_t kLookahead = uint64_t{64} << 10;
    for (uint64_t at = extent.offset; at + kLabelBytes <= extent.end();) {
      const std::string_view ahead =
          as_text(peek_at(file_, at, std::min(extent.end() - at, kLookahead)));
      if (ahead.size() < kLabelBytes) return;
      const size_t marker = std::min(ahead.find(kPieceMarker), ahead.size() - kPieceMarker.size());
      const uint64_t step = marker > 0 ? marker : take_piece(at);
      passed_ += step;
      at += step;
    }
  }

  std::optional<FoundPieces> commonest() {
    if (by_label_.empty()) return std::nullopt;
    FoundPieces& found = std::ranges::max_element(by_label_, {}, [](const auto& entry) {
                           return entry.second.pieces.size();
                         })->second;
    std::map<size_t, FoundPiece> by_index;  // A copy of the file may follow it.
    for (const FoundPiece& piece : found.pieces) by_index.emplace(piece.head.index, piece);
    found.pieces.clear();
    for (const auto& entry : by_index) found.pieces.push_back(entry.second);
    return std::move(found);
  }

 private:
  /// At a marker. Returns how far to go on.
  uint64_t take_piece(uint64_t offset) {
    constexpr uint64_t kHashingAllowed = 4;  // For each byte passed.
    const std::optional<Label> label = read_label(file_.peek(kLabelBytes));
    if (!label) return 1;
    const size_t size = label->layout.piece_bytes();
    const ByteView bytes = file_.peek(size);
    if (const std::optional<PieceHead> head = read_piece(bytes, label->layout)) {
      FoundPieces& found = by_label_[std::string(as_text(bytes.first(kLabelBytes)))];
      found.label = *label;
      found.pieces.push_back({*head, offset});
      return size;
    }
    // If bytes were lost, the next piece starts within this one. But labels that nest would have
    // the same bytes hashed again and again, so at some point their sizes are believed.
    if (bytes.size() == size) hashed_in_vain_ += size;
    return hashed_in_vain_ > kHashingAllowed * (passed_ + size) ? size : 1;
  }

  Input& file_;
  std::map<std::string, FoundPieces> by_label_;
  uint64_t passed_ = 0;
  uint64_t hashed_in_vain_ = 0;
};

}  // namespace

Bytes write_piece(const Label& label, const PieceHead& head, ByteView parity) {
  const Layout& layout = label.layout;
  Bytes piece;
  piece.reserve(layout.piece_bytes());
  const auto put = [&](uint64_t value, size_t size) {
    append(piece, value, size, ByteOrder::kBig);
  };
  append(piece, kPieceMarker);
  put(static_cast<uint8_t>(label.container), 1);
  put(layout.percent, 1);
  put(layout.parity_rows, 1);
  put(layout.columns, 2);
  put(layout.cell_bytes, 4);
  put(layout.kept_bytes, 6);
  put(layout.audio_bytes, 6);
  append(piece, label.format);
  put(head.index, 4);
  put(~head.kept_anchor, 8);  // Inverted, or a search for them would find them here.
  put(~head.audio_anchor, 8);
  for (const uint32_t locator : head.locators) put(locator, 4);
  append(piece, parity);
  put(XXH3_64bits(piece.data(), piece.size()), kPieceChecksumBytes);
  return piece;
}

uint64_t FoundPiece::parity_offset() const { return offset + kParityAt; }

std::optional<FoundPieces> find_pieces(Input& file, std::span<const Extent> extents) {
  PieceSearch search(file);
  for (const Extent extent : extents) search.search(extent);
  return search.commonest();
}

}  // namespace mochi::recovery
