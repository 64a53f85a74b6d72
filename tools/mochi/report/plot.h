#pragma once

#include <string>
#include <vector>

#include "report/axis.h"
#include "report/labels.h"

namespace mochi::cli {

/// An SVG picture with two axes and a legend. Points are in the axes' units, and all strings are
/// plain text. Each `style` is a colour and a marker of its own.
class Plot {
 public:
  /// Still legible when a phone shrinks it.
  static constexpr double kPageWidth = 440;

  Plot(std::string title, Axis x, Axis y, double width = kPageWidth, double height = 230);

  void add_line(std::span<const Point> points, size_t style);
  /// Fills what lies below the points.
  void add_area(std::span<const Point> points, size_t style);
  void add_marker(Point point, size_t style, std::string label, std::string_view tooltip);
  /// From the left edge to `end`, with the label above it.
  void add_bar(Point end, size_t style, std::string_view label);
  void add_to_legend(std::string name, size_t style);
  void add_note(std::string note) { notes_.push_back(std::move(note)); }

  std::string to_svg() const;

 private:
  struct Key {
    std::string name;
    size_t style;
  };

  Point pixel(Point point) const;
  std::string path_through(std::span<const Point> points) const;
  std::string draw_axes() const;
  std::string draw_labels() const;
  /// Moves `y` down to its last baseline.
  std::string draw_legend(double& y) const;

  std::string title_;
  Axis x_;
  Axis y_;
  double width_;
  Box frame_;
  std::string shapes_;
  std::string markers_;
  std::vector<Point> ink_;
  std::vector<Label> labels_;
  std::vector<size_t> label_styles_;
  std::vector<Key> legend_;
  std::vector<std::string> notes_;
};

}  // namespace mochi::cli
