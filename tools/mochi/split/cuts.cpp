#include "split/cuts.h"

#include <fmt/core.h>

#include <algorithm>

#include "system/console.h"

namespace mochi::cli {
namespace {

/// Positions count the frames of all files, one after another.
class Cutter {
 public:
  explicit Cutter(std::span<const FileExtent> files) : files_(files) {
    for (const FileExtent& file : files) origins_.push_back(origins_.back() + file.frames);
  }

  std::vector<Cut> cut(const CueListing& listing) {
    for (const CueListing::Track& track : listing.tracks) {
      if (track.is_audio()) {
        add_audio(track);
      } else {
        add_data(track);
      }
    }
    if (std::ranges::none_of(cuts_, &Cut::is_audio)) {
      throw Error(ErrorKind::kUnsupported, "the cue sheet has only data tracks");
    }
    starts_.push_back(origins_.back());
    for (size_t i = 0; i < cuts_.size(); ++i) fill(cuts_[i], starts_[i], starts_[i + 1]);
    return std::move(cuts_);
  }

 private:
  [[noreturn]] static void refuse(const CueListing::Track& track, const std::string& cause) {
    const std::string text = fmt::format("track {} {}", track.number, cause);
    if (track.start.line_number > 0) throw cue_line_error(track.start.line_number, text);
    throw Error(ErrorKind::kDamaged, "in the cue sheet, " + text);
  }

  uint64_t frame_in_file(const CueListing::Index& index) const {
    return index.time.frames_at(files_[index.file].format.rate);
  }
  uint64_t position_of(const CueListing::Index& index) const {
    return origins_[index.file] + std::min(frame_in_file(index), files_[index.file].frames);
  }

  void add_audio(const CueListing::Track& track) {
    const FileExtent& file = files_[track.start.file];
    uint64_t start = position_of(track.start);
    if (frame_in_file(track.start) > file.frames || start == origins_.back()) {
      refuse(track, fmt::format("starts at {}, but its audio ends at {}; check that the two belong "
                                "together",
                                time_text(frame_in_file(track.start), file.format.rate),
                                time_text(file.frames, file.format.rate)));
    }
    if (cuts_.empty() || !cuts_.back().is_audio()) {
      const uint64_t gap = cuts_.empty() ? 0 : position_of(track.gap.value_or(track.start));
      const bool has_track_0 = !cuts_.empty() && cuts_.front().number() == 0;
      if (track.number == 0 || has_track_0 || std::ranges::any_of(cuts_, &Cut::is_audio)) {
        start = std::min(start, gap);
      } else if (gap < start) {
        add(track, nullptr, gap);
      }
    }
    add(track, &track, start);
  }

  /// A rip usually ends before its data track, whose gap is then the end of the last song. Among
  /// bare sectors, the gap is data too.
  void add_data(const CueListing::Track& track) {
    const bool is_raw = files_[track.start.file].is_raw;
    if (is_raw && track.type != "DATA" && !track.type.ends_with("/2352")) {
      throw Error(ErrorKind::kUnsupported,
                  fmt::format("track {} is {}, and only sectors of 2352 bytes can be cut",
                              track.number, track.type));
    }
    const CueListing::Index& start = is_raw ? track.gap.value_or(track.start) : track.start;
    add(track, &track, cuts_.empty() ? 0 : position_of(start));
  }

  void add(const CueListing::Track& blamed, const CueListing::Track* listed, uint64_t start) {
    if (!cuts_.empty() && start < starts_.back() + (cuts_.back().is_audio() ? 1 : 0)) {
      refuse(blamed, "does not start after the one before it; is a FILE line missing?");
    }
    cuts_.push_back({listed});
    starts_.push_back(start);
  }

  void fill(Cut& cut, uint64_t start, uint64_t end) const {
    auto file = static_cast<size_t>(std::ranges::upper_bound(origins_, start) - origins_.begin());
    for (--file; start < end; ++file) {
      const uint64_t frames = std::min(end, origins_[file + 1]) - start;
      if (frames == 0) continue;
      cut.pieces.push_back({file, start - origins_[file], frames});
      start += frames;
      if (cut.is_audio() && files_[file].format != files_[cut.pieces.front().file].format) {
        throw Error(ErrorKind::kUnsupported,
                    fmt::format("track {} lies in files of different formats", cut.number()));
      }
    }
  }

  std::span<const FileExtent> files_;
  std::vector<uint64_t> origins_ = {0};  // Of each file, and then the end.
  std::vector<Cut> cuts_;
  std::vector<uint64_t> starts_;
};

}  // namespace

uint64_t Cut::frames() const {
  uint64_t sum = 0;
  for (const Piece& piece : pieces) sum += piece.frames;
  return sum;
}

std::vector<Cut> cut_image(const CueListing& listing, std::span<const FileExtent> files) {
  return Cutter(files).cut(listing);
}

}  // namespace mochi::cli
