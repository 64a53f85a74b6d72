#include "split/cuts.h"

#include <fmt/core.h>

#include <algorithm>

#include "metadata/text.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

/// A track in a raw CD image whose sectors differ in size from audio sectors.
struct OddSectors {
  size_t file;
  uint64_t start;  ///< `start` and `end` count the sheet's frames: 588 for any sector.
  uint64_t end;
  uint64_t frames_a_sector;  ///< Its size in the file, in frames of four bytes.
};

/// The size of a track's sectors in a file of bare ones, in frames of four bytes.
uint64_t frames_a_sector(const CueListing::Track& track) {
  constexpr uint64_t kBytesWithSubcode = 2448;
  if (track.is_audio() || track.type == "DATA") return kFramesASector;
  std::string_view size = track.type;
  take_until(size, "/");
  const uint64_t bytes = track.type == "CDG" ? kBytesWithSubcode : whole_number(size).value_or(0);
  if (bytes == 0 || bytes > kBytesWithSubcode || bytes % 4 != 0) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("track {} is {}; give it the size of its sectors, as in MODE1/2048",
                            track.number, printable(track.type.substr(0, 40))));
  }
  return bytes / 4;
}

/// Positions count the frames of all files, one after another.
class Cutter {
 public:
  explicit Cutter(std::span<const FileExtent> files) : files_(files) {
    for (const FileExtent& file : files) origins_.push_back(origins_.back() + file.frames);
  }

  std::vector<Cut> cut(const CueListing& listing) {
    find_odd_sectors(listing);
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

  /// A track's sectors go from its first index to the first of the next track in its file.
  void find_odd_sectors(const CueListing& listing) {
    for (const CueListing::Track& track : listing.tracks) {
      const CueListing::Index& first = track.gap.value_or(track.start);
      const FileExtent& file = files_[first.file];
      if (!file.is_raw) continue;
      uint64_t start =
          &track == &listing.tracks.front() ? 0 : first.time.frames_at(file.format.rate);
      if (!odd_sectors_.empty() && odd_sectors_.back().file == first.file) {
        OddSectors& last = odd_sectors_.back();
        if (last.end == UINT64_MAX) last.end = std::max(last.start, start);
        start = std::max(start, last.end);
      }
      const uint64_t size = frames_a_sector(track);
      if (size != kFramesASector) odd_sectors_.push_back({first.file, start, UINT64_MAX, size});
    }
  }

  uint64_t frame_in_file(const CueListing::Index& index) const {
    const uint64_t time = index.time.frames_at(files_[index.file].format.rate);
    uint64_t frame = time;
    for (const OddSectors& odd : odd_sectors_) {
      if (odd.file != index.file) continue;
      const uint64_t sectors = (std::clamp(time, odd.start, odd.end) - odd.start) / kFramesASector;
      frame = frame - sectors * kFramesASector + sectors * odd.frames_a_sector;
    }
    return frame;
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
  std::vector<OddSectors> odd_sectors_;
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
