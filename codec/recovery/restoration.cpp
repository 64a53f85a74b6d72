#include "recovery/restoration.h"

#include <algorithm>
#include <string>
#include <utility>

#include "recovery/code/anchors.h"
#include "recovery/code/correction.h"

namespace mochi::recovery {
namespace {

using Data = Restoration::Data;

/// Where a piece lies among the carriers. For the count of pieces, it is where those end.
uint64_t offset_of_piece(size_t index, const Layout& layout, const Framing& framing) {
  const uint64_t piece_bytes = uint64_t{index} * layout.piece_bytes();
  const uint64_t overhead = framing.head_bytes + framing.tail_bytes;
  return index < layout.pieces()
             ? piece_bytes + index / framing.pieces_per_carrier * overhead + framing.head_bytes
             : piece_bytes + ((index - 1) / framing.pieces_per_carrier + 1) * overhead;
}

class Restorer {
 public:
  Restorer(Input& file, const Survey& survey, const FoundPieces& found)
      : file_(file),
        host_(*survey.host),
        outline_(survey.outline),
        found_(found),
        layout_(found.label.layout),
        framing_(host_.framing(found.label)),
        audio_(file, layout_.audio_bytes, found, &PieceHead::audio_anchor,
               outline_.audio ? std::optional(outline_.audio->offset) : std::nullopt) {}

  Restoration run(const std::function<bool()>& is_sound) {
    // Enough pieces could write other audio over all of this.
    if (!audio_.is_seen() && !has_same_format()) return {Data::kStale};
    const uint64_t most_bytes = size_of_file(file_) + found_.pieces.size() * layout_.cell_bytes;
    if (layout_.message_bytes() > most_bytes) return {is_sound() ? Data::kStale : Data::kTooWeak};

    Patchwork message = find_kept_chunks();
    message.append(audio_.section());
    correction_ = correct(message, found_, file_);
    if (is_stale(is_sound)) return {Data::kStale};
    if (correction_.has_failed && !audio_.is_mostly_seen()) return {Data::kTooWeak};

    Restoration result = {correction_.has_failed ? Data::kTooWeak : Data::kEnough};
    const Places places = {audio_.extent(), kept_ ? kept_->extent() : Extent(), carriers(),
                           /*is_for_repair=*/true};
    if (!correction_.has_failed) result.covered = {places.audio, places.kept, places.carriers};
    result.restored = list_restored();
    result.mends_contents = !correction_.mended.empty() || (outline_.format && !has_same_format());
    result.percent = layout_.percent;
    if (!result.restored.empty() || outline_.has_damaged_metadata) assemble(places, result);
    return result;
  }

 private:
  bool has_same_format() const {
    return outline_.format && host_.count_differences(*outline_.format, found_.label.format) == 0;
  }

  Patchwork find_kept_chunks() {
    if (outline_.kept && outline_.kept->size() == layout_.kept_bytes) return *outline_.kept;
    return kept_.emplace(file_, layout_.kept_bytes, found_, &PieceHead::kept_anchor, std::nullopt)
        .section();
  }

  /// Programs that encode a file again, or cut it, copy its recovery data along. Where the audio
  /// then differs, it is the data that is wrong.
  bool is_stale(const std::function<bool()>& is_sound) const {
    const std::vector<Extent>& mended = correction_.mended;
    // The cell in which the kept chunks end is given the benefit of the doubt.
    const bool audio_differs =
        correction_.has_failed ||
        (!mended.empty() && mended.back().end() >= layout_.kept_bytes + layout_.cell_bytes);
    if (audio_differs && outline_.format &&
        host_.is_of_other_audio(*outline_.format, found_.label.format)) {
      return true;
    }
    if (!outline_.is_whole || !outline_.audio) return false;
    const bool was_edited =
        kept_ || (outline_.audio->size != layout_.audio_bytes && !has_same_format());
    return (audio_differs || was_edited) && is_sound();
  }

  uint64_t carrier_bytes() const { return offset_of_piece(layout_.pieces(), layout_, framing_); }

  /// As the first and the last of the intact pieces place them.
  Extent carriers() const {
    const FoundPiece& first = found_.pieces.front();
    const FoundPiece& last = found_.pieces.back();
    const uint64_t before = offset_of_piece(first.head.index, layout_, framing_);
    const uint64_t after = carrier_bytes() - offset_of_piece(last.head.index, layout_, framing_);
    return Extent::between(first.offset - std::min(first.offset, before), last.offset + after);
  }

  std::vector<Error> list_restored() const {
    std::vector<Error> restored;
    const auto add = [&](const std::string& cause, std::optional<uint64_t> byte = {}) {
      restored.emplace_back(ErrorKind::kDamaged, cause, Position{.byte = byte});
    };
    for (const Extent extent : correction_.mended) {
      const std::string bytes = "up to " + std::to_string(extent.size) + " bytes";
      if (extent.offset < layout_.kept_bytes) {
        add(bytes + " are damaged in or after the kept chunks");
      } else {
        add(bytes + " of audio are damaged", audio_.in_file(extent.offset - layout_.kept_bytes));
      }
    }
    const size_t missing = layout_.pieces() - found_.pieces.size();
    if (missing > 0) {
      add("damage has taken " + std::to_string(missing) + " of the " +
          std::to_string(layout_.pieces()) + " pieces of recovery data");
    }
    const bool is_framed_right = outline_.is_whole && outline_.carrier_bytes == carrier_bytes() &&
                                 !kept_ && audio_.is_in_one_run();
    if (outline_.format && !has_same_format()) {
      add("the description of the stream is damaged");
    } else if (!is_framed_right && correction_.mended.empty() && !correction_.has_failed) {
      add("the structure of the file is damaged");
    }
    return restored;
  }

  void assemble(const Places& places, Restoration& result) const {
    Contents contents = {found_.label.format, correction_.message.slice({0, layout_.kept_bytes}),
                         correction_.message.from(layout_.kept_bytes)};
    if (correction_.has_failed && kept_ && layout_.kept_bytes > 0) {
      contents.kept = {};
      result.losses.push_back(kept_chunks_loss());
    }
    Assembly assembly = host_.assemble(file_, places, contents, 1, layout_.piece_bytes());
    const Extent piece = {found_.pieces.front().offset, layout_.piece_bytes()};
    Patchwork& out = result.file.emplace(std::move(assembly.before));
    out.append(Patchwork(assembly.frame(0, peek_at(file_, piece.offset, piece.size))));
    out.append(assembly.after);
    for (Error& loss : assembly.losses) result.losses.push_back(std::move(loss));
  }

  Input& file_;
  const Host& host_;
  const Outline& outline_;
  const FoundPieces& found_;
  const Layout& layout_;
  const Framing framing_;
  const Placement audio_;
  std::optional<Placement> kept_;  // If the file's structure does not give them.
  Correction correction_;
};

/// Carriers without an intact piece still tell about how much data to make anew.
Restoration without_pieces(const Outline& outline, uint64_t file_bytes) {
  if (outline.carrier_bytes == 0) return {};
  const uint64_t percent = 100 * outline.carrier_bytes / (file_bytes - outline.carrier_bytes) + 1;
  return {.data = Data::kTooWeak,
          .restored = {Error(ErrorKind::kDamaged, "damage has taken all the recovery data")},
          .percent = static_cast<int>(std::min<uint64_t>(percent, kMostPercent))};
}

/// For a file with no packets to go by: all of it but its carriers and the metadata that shows
/// damage.
void drop_damaged_metadata(Input& file, const Survey& survey, Restoration& result) {
  const Outline& outline = survey.outline;
  if (!outline.has_damaged_metadata || !outline.is_whole || !outline.format || !outline.kept ||
      !outline.audio)
    return;
  const Contents contents = {*outline.format, *outline.kept, Patchwork(file, *outline.audio)};
  Assembly assembly =
      survey.host->assemble(file, {.audio = *outline.audio, .is_for_repair = true}, contents, 0, 0);
  result.file.emplace(std::move(assembly.before)).append(assembly.after);
  result.losses = std::move(assembly.losses);
}

}  // namespace

Restoration restore(Input& file, const Survey& survey, const std::function<bool()>& is_sound) {
  Restoration result = {Data::kStale};
  if (!survey.found) {
    result = without_pieces(survey.outline, size_of_file(file));
  } else if (survey.found->label.container == survey.host->container()) {
    result = Restorer(file, survey, *survey.found).run(is_sound);
  }
  if (!result.file) drop_damaged_metadata(file, survey, result);
  return result;
}

Restoration restore_sound_file(Input& file) {
  const Survey survey(file, Survey::Search::kCarriers);
  return restore(file, survey, [] { return true; });
}

}  // namespace mochi::recovery
