// Finding room for the labels of a plot's points. All units are pixels.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mochi::cli {

inline constexpr double kFontSize = 13;

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;

  Point centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
  Point nearest_to(Point point) const;
  bool overlaps(const Box& other) const;
  bool contains(const Box& other) const;
};

/// Generous for the usual sans-serif fonts, as the viewer's is not known.
double text_width(std::string_view text);

struct Label {
  Point anchor;
  std::string text;
};

/// A box for each label: within `frame`, near its anchor, and while there is room clear of all
/// anchors and other boxes. It would rather not cover `ink`, which are points along lines.
std::vector<Box> place_labels(std::span<const Label> labels, const Box& frame,
                              std::span<const Point> ink = {});

}  // namespace mochi::cli
