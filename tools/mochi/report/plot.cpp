#include "report/plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/html.h"

namespace mochi::cli {
namespace {

constexpr double kLineHeight = 19;

/// Dark enough for text on white. The markers differ too, for those who cannot tell them apart.
std::string_view colour_of(size_t style) {
  constexpr std::string_view kColours[] = {"#c2410c", "#7e22ce", "#1d4ed8", "#047857", "#475569",
                                           "#854d0e", "#be185d", "#0e7490", "#4d7c0f"};
  return kColours[style % std::size(kColours)];
}

std::string svg_marker(Point at, size_t style, std::string_view tooltip = "") {
  constexpr std::string_view kOutlines[] = {"m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
                                            "m0-5.5l5.5 5.5l-5.5 5.5l-5.5-5.5z", "m-4-4h8v8h-8z",
                                            "m0-5l5 9h-10z", "m0 5l5-9h-10z"};
  return element("path", tooltip.empty() ? "" : text_element("title", tooltip),
                 fmt::format("d='M{:.1f} {:.1f}{}' fill='{}'", at.x, at.y,
                             kOutlines[style % std::size(kOutlines)], colour_of(style))) +
         '\n';
}

std::string svg_text(Point baseline, std::string_view text, std::string_view anchor,
                     std::string_view more = "") {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' {}>{}</text>\n", baseline.x,
                     baseline.y, anchor, more, escaped(text));
}

std::string svg_rule(Point from, Point to, std::string_view colour) {
  return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' stroke='{}'/>\n", from.x, from.y, to.x,
                     to.y, colour);
}

/// Adds points along a line, closer together than any label is wide or high.
void trace(Point from, Point to, std::vector<Point>& ink) {
  const auto steps = static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / 5);
  for (int step = 1; step < steps; ++step) {
    const double share = static_cast<double>(step) / steps;
    ink.push_back({std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)});
  }
}

double left_margin(const Axis& y) {
  double widest = 0;
  for (const Axis::Tick& tick : y.ticks) widest = std::max(widest, text_width(tick.text));
  return y.ticks.empty() ? 8 : widest + 28;
}

}  // namespace

Plot::Plot(std::string title, Axis x, Axis y, double width, double height)
    : title_(std::move(title)),
      x_(std::move(x)),
      y_(std::move(y)),
      width_(width),
      frame_{left_margin(y_), 34, width - 20, 34 + height} {}

Point Plot::pixel(Point point) const {
  return {std::lerp(frame_.left, frame_.right, x_.share(point.x)),
          std::lerp(frame_.bottom, frame_.top, y_.share(point.y))};
}

std::string Plot::path_through(std::span<const Point> points) const {
  std::string path;
  for (const Point& point : points) {
    path +=
        fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', pixel(point).x, pixel(point).y);
  }
  return path;
}

void Plot::add_line(std::span<const Point> points, size_t style) {
  for (size_t i = 1; i < points.size(); ++i) trace(pixel(points[i - 1]), pixel(points[i]), ink_);
  shapes_ += fmt::format("<path d='{}' fill='none' stroke='{}' stroke-width='1.5' opacity='.6'/>\n",
                         path_through(points), colour_of(style));
}

void Plot::add_area(std::span<const Point> points, size_t style) {
  if (points.empty()) return;
  shapes_ += fmt::format("<path d='{}V{:.1f}H{:.1f}z' fill='{}' opacity='.3'/>\n",
                         path_through(points), frame_.bottom, pixel(points[0]).x, colour_of(style));
}

void Plot::add_marker(Point point, size_t style, std::string label, std::string_view tooltip) {
  markers_ += svg_marker(pixel(point), style, tooltip);
  labels_.push_back({pixel(point), std::move(label)});
  label_styles_.push_back(style);
}

void Plot::add_bar(Point end, size_t style, std::string_view label) {
  const Point tip = pixel(end);
  shapes_ += fmt::format("<path d='M{:.1f} {:.1f}H{:.1f}' stroke='{}' stroke-width='12'/>\n",
                         frame_.left, tip.y + 9, tip.x, colour_of(style));
  shapes_ += svg_text({frame_.left + 4, tip.y - 2}, label, "start");
}

void Plot::add_to_legend(std::string name, size_t style) {
  legend_.push_back({std::move(name), style});
}

std::string Plot::draw_axes() const {
  constexpr std::string_view kGrid = "#e8e8e8";
  std::string svg;
  for (const Axis::Tick& tick : x_.ticks) {
    const double x = pixel({tick.value, y_.low}).x;
    svg += svg_rule({x, frame_.top}, {x, frame_.bottom}, kGrid);
    svg += svg_text({x, frame_.bottom + 20}, tick.text, "middle");
  }
  for (const Axis::Tick& tick : y_.ticks) {
    const double y = pixel({x_.low, tick.value}).y;
    svg += svg_rule({frame_.left, y}, {frame_.right, y}, kGrid);
    svg += svg_text({frame_.left - 6, y + 4}, tick.text, "end");
  }
  svg += svg_rule({frame_.left, frame_.top}, {frame_.left, frame_.bottom}, "#888");
  svg += svg_rule({frame_.left, frame_.bottom}, {frame_.right, frame_.bottom}, "#888");
  svg += svg_text({frame_.centre().x, frame_.bottom + 39}, x_.title, "middle");
  return svg + svg_text({-frame_.centre().y, 14}, y_.title, "middle", "transform='rotate(-90)'");
}

std::string Plot::draw_labels() const {
  constexpr double kNeedsLeader = 11;
  const std::vector<Box> boxes = place_labels(labels_, frame_, ink_);
  std::string leaders;
  std::string texts;
  for (size_t i = 0; i < boxes.size(); ++i) {
    const Point from = labels_[i].anchor;
    const Point to = boxes[i].nearest_to(from);
    if (std::hypot(to.x - from.x, to.y - from.y) > kNeedsLeader) {
      leaders += svg_rule(from, to, "#999");
    }
    // The white outline keeps lines from striking through the text.
    texts += svg_text({boxes[i].centre().x, boxes[i].bottom - 3.5}, labels_[i].text, "middle",
                      fmt::format("fill='{}' stroke='#fff' stroke-width='3' paint-order='stroke'",
                                  colour_of(label_styles_[i])));
  }
  return leaders + texts;
}

std::string Plot::draw_legend(double& y) const {
  constexpr double kIndent = 8;
  std::string svg;
  double x = width_;
  for (const auto& [name, style] : legend_) {
    const double width = 15 + text_width(name);
    if (x + width > width_) {
      x = kIndent;
      y += kLineHeight;
    }
    svg += svg_marker({x + 5, y - 4.5}, style) + svg_text({x + 15, y}, name, "start");
    x += width + 12;
  }
  for (const std::string& note : notes_) {
    y += kLineHeight;
    svg += svg_text({kIndent, y}, note, "start", "fill='#555'");
  }
  return svg;
}

std::string Plot::to_svg() const {
  double bottom = frame_.bottom + 44;
  const std::string legend = draw_legend(bottom);
  const std::string content = text_element("title", title_) +
                              "<rect width='100%' height='100%' fill='#fff'/>\n" +
                              svg_text({8, 19}, title_, "start", "font-weight='bold'") +
                              draw_axes() + shapes_ + draw_labels() + markers_ + legend;
  return element("svg", content,
                 fmt::format("xmlns='http://www.w3.org/2000/svg' role='img' width='{0}' "
                             "height='{1}' viewBox='0 0 {0} {1}' font-family='sans-serif' "
                             "font-size='{2}' fill='#222'",
                             width_, bottom + 10, kFontSize)) +
         '\n';
}

}  // namespace mochi::cli
