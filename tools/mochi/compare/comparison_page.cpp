#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "compare/comparison_report.h"
#include "report/html.h"
#include "report/plot.h"
#include "report/words.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

struct Direction {
  std::string_view name;
  double (Figures::*speed)() const;
};

constexpr Direction kEncoding = {"encoding", &Figures::encode_speed};
constexpr Direction kDecoding = {"decoding", &Figures::decode_speed};

struct Spot {
  const Setting* setting;
  Point point;
};

/// In the order of the settings, so that a line runs through a codec's levels.
std::vector<Spot> spots_of(const Standings& standings, const Direction& direction) {
  std::vector<Spot> spots;
  for (const Standing& row : standings.rows) {
    if (!row.total) continue;
    spots.push_back(
        {row.setting, {std::invoke(direction.speed, *row.total), row.total->percent()}});
  }
  std::ranges::sort(spots, {}, &Spot::setting);
  return spots;
}

/// Removes and returns the general-purpose compressors ("floors") that lie so far above the audio
/// codecs that plotting them would squeeze the rest into a line.
std::vector<Spot> take_distant_floors(std::vector<Spot>& spots) {
  double top = 0;
  for (const Spot& spot : spots) top = spot.setting->is_floor ? top : std::max(top, spot.point.y);
  const auto distant = std::stable_partition(spots.begin(), spots.end(), [&](const Spot& spot) {
    constexpr double kMostStretch = 1.1;  // Of the axis, to take in a general-purpose compressor.
    return top == 0 || spot.point.y < kMostStretch * top;
  });
  std::vector<Spot> floors(distant, spots.end());
  spots.erase(distant, spots.end());
  return floors;
}

Plot plot_around(std::span<const Spot> spots, const Direction& direction, double width) {
  Point low = spots.empty() ? Point{1, 100} : spots[0].point;
  Point high = low;
  for (const Spot& spot : spots) {
    low = {std::min(low.x, spot.point.x), std::min(low.y, spot.point.y)};
    high = {std::max(high.x, spot.point.x), std::max(high.y, spot.point.y)};
  }
  // Room for a label above and below, even where all sizes are alike.
  const double margin = std::max(0.07 * (high.y - low.y), 0.002 * high.y);
  return {
      fmt::format("Size against {} speed: low and right is best", direction.name),
      Axis::logarithmic(fmt::format("{} speed (MB/s)", direction.name), low.x / 1.5, high.x * 1.5),
      Axis::linear("size (% of the input)", std::max(low.y - margin, 0.0), high.y + margin), width,
      360};
}

void draw_family(Plot& plot, std::span<const Spot> spots, const std::string& family, size_t style) {
  std::vector<Point> line;
  for (const auto& [setting, point] : spots) {
    if (setting->family() != family) continue;
    line.push_back(point);
    plot.add_marker(point, style, setting->level.empty() ? setting->format : setting->level,
                    fmt::format("{}: {:.2f}%, {:.1f} MB/s", setting->name(), point.y, point.x));
  }
  plot.add_line(line, style);
  plot.add_to_legend(family, style);
}

Plot speed_plot(const Standings& standings, const Direction& direction, double width) {
  std::vector<Spot> spots = spots_of(standings, direction);
  const std::vector<Spot> floors = take_distant_floors(spots);
  Plot plot = plot_around(spots, direction, width);
  std::vector<std::string> families;
  for (const Spot& spot : spots) {
    if (std::ranges::count(families, spot.setting->family()) > 0) continue;
    draw_family(plot, spots, spot.setting->family(), families.size());
    families.push_back(spot.setting->family());
  }
  for (const auto& [setting, point] : floors) {
    plot.add_note(fmt::format("Off the scale: {}, {:.1f}% at {:.0f} MB/s", setting->name(), point.y,
                              point.x));
  }
  return plot;
}

}  // namespace

std::string comparison_page(const Comparison& comparison, bool each_file) {
  const Standings standings = rank(comparison.settings, comparison.files);
  std::string plots;
  for (const Direction& direction : {kEncoding, kDecoding}) {
    plots += speed_plot(standings, direction, Plot::kPageWidth).to_svg();
  }
  std::vector<Table> tables = comparison_tables(comparison, each_file);
  std::rotate(tables.begin(), tables.end() - 1, tables.end());  // The totals go by their plots.
  std::string body = element("div", plots, "class='plots'");
  for (const Table& table : tables) body += table.to_html();
  return page("Lossless codecs compared on " + counted(comparison.files.size(), "file"), body);
}

std::string comparison_picture(const Comparison& comparison) {
  constexpr double kPictureWidth = 760;
  const Standings standings = rank(comparison.settings, comparison.files);
  Plot plot = speed_plot(standings, kEncoding, kPictureWidth);
  plot.add_note(
      fmt::format("{}, {}; whole programs timed on {}", counted(standings.common_files, "file"),
                  size_text(standings.common_bytes), counted(comparison.threads, "thread")));
  return plot.to_svg();
}

}  // namespace mochi::cli
