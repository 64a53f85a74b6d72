#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analyze/analysis_report.h"
#include "report/html.h"
#include "report/plot.h"

namespace mochi::cli {
namespace {

constexpr size_t kMeasuredStyle = 2;
constexpr size_t kFittedStyle = 0;
constexpr size_t kAssumedStyle = 3;

/// The corners of a staircase whose steps have one width.
std::vector<Point> staircase(std::span<const double> heights, double width) {
  std::vector<Point> points;
  double x = 0;
  for (const double height : heights) {
    points.push_back({x, height});
    points.push_back({x += width, height});
  }
  return points;
}

Plot bit_rate_plot(const Analysis& analysis) {
  const Timeline& timeline = analysis.anatomy.timeline;
  const double step = timeline.frames_per_stretch() / analysis.format.rate;
  std::vector<double> rates;
  for (const double bits : timeline.bits()) rates.push_back(bits / step / 1000);

  const double seconds = static_cast<double>(analysis.frames) / analysis.format.rate;
  const auto [unit, unit_seconds] = seconds < 1       ? std::pair{"ms", 0.001}
                                    : seconds < 300   ? std::pair{"seconds", 1.0}
                                    : seconds < 18000 ? std::pair{"minutes", 60.0}
                                                      : std::pair{"hours", 3600.0};
  Plot plot("Bit rate over time",
            Axis::linear(fmt::format("time ({})", unit), 0, seconds / unit_seconds),
            Axis::linear("bit rate (kbit/s)", 0, 1.1 * std::ranges::max(rates)));
  const std::vector<Point> points = staircase(rates, step / unit_seconds);
  plot.add_area(points, kMeasuredStyle);
  plot.add_line(points, kMeasuredStyle);
  return plot;
}

/// Pools differ in scale, so one histogram of them all would show their mixture and not their
/// shape.
Plot histogram_plot(const ResidualPool& pool) {
  constexpr int kQuotientsShown = 8;
  const int raw_bits = std::max(pool.parameter() - 3, 0);
  const int bins_per_quotient = 1 << (pool.parameter() - raw_bits);
  const double bin_width = std::ldexp(1, raw_bits);
  const double ratio_per_bin = std::pow(pool.mean() / (1 + pool.mean()), bin_width);

  const std::vector<double> counts = pool.histogram(raw_bits);
  std::vector<double> measured;
  std::vector<double> assumed;
  std::vector<Point> fitted;
  for (int bin = 0; bin < kQuotientsShown * bins_per_quotient; ++bin) {
    measured.push_back(100 * counts[bin] / static_cast<double>(pool.count()));
    // Rice's code assumes 50% for the quotient 0, and half as much for each next one.
    assumed.push_back(std::ldexp(50.0 / bins_per_quotient, -(bin / bins_per_quotient)));
    fitted.push_back(
        {(bin + 0.5) * bin_width, 100 * (1 - ratio_per_bin) * std::pow(ratio_per_bin, bin)});
  }
  const double top = std::max({std::ranges::max(measured), assumed[0], fitted[0].y});
  Plot plot(fmt::format("Residuals at the commonest Rice parameter, {}", pool.parameter()),
            Axis::linear("folded residual (sample steps)", 0,
                         std::ldexp(kQuotientsShown, pool.parameter())),
            Axis::linear("share of residuals (%)", 0, 1.1 * top));
  plot.add_area(staircase(measured, bin_width), kMeasuredStyle);
  plot.add_line(fitted, kFittedStyle);
  plot.add_line(staircase(assumed, bin_width), kAssumedStyle);
  plot.add_to_legend("measured", kMeasuredStyle);
  plot.add_to_legend("fitted geometric", kFittedStyle);
  plot.add_to_legend("assumed by Rice", kAssumedStyle);
  return plot;
}

Plot breakdown_plot(const Analysis& analysis) {
  constexpr auto kRows = static_cast<double>(kPartNames.size());
  Plot plot("Parts of the file", Axis::linear("share of the file (%)", 0, 100), {"", 0, kRows});
  for (size_t part = 0; part < kPartNames.size(); ++part) {
    const double percent = 100 * static_cast<double>(analysis.anatomy.bits[part]) / 8 /
                           static_cast<double>(analysis.bytes);
    plot.add_bar({percent, kRows - 0.5 - static_cast<double>(part)}, kMeasuredStyle,
                 fmt::format("{} {:.2f}%", kPartNames[part], percent));
  }
  return plot;
}

}  // namespace

std::string analysis_page(const Analysis& analysis) {
  std::string summary;
  for (const std::string& line : analysis_summary(analysis)) summary += text_element("li", line);
  std::string plots;
  if (analysis.frames > 0 && analysis.format.rate > 0) plots += bit_rate_plot(analysis).to_svg();
  if (const ResidualPool* pool = analysis.anatomy.costs.largest_pool()) {
    plots += histogram_plot(*pool).to_svg();
  }
  plots += breakdown_plot(analysis).to_svg();

  std::string body = element("ul", summary) + element("div", plots, "class='plots'");
  for (const Table& table : analysis_tables(analysis)) body += table.to_html();
  return page(analysis.file, body);
}

}  // namespace mochi::cli
