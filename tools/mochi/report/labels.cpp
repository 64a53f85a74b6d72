#include "report/labels.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace mochi::cli {
namespace {

constexpr double kLabelHeight = kFontSize + 3;
constexpr double kMarkerReach = 5.5;

Box box_around(Point centre, double half_width, double half_height) {
  return {centre.x - half_width, centre.y - half_height, centre.x + half_width,
          centre.y + half_height};
}

double gap_between(const Box& box, Point point) {
  const Point nearest = box.nearest_to(point);
  return std::hypot(nearest.x - point.x, nearest.y - point.y);
}

/// Boxes in rings around the anchor, the nearest first.
std::vector<Box> candidates_for(const Label& label) {
  constexpr int kDirections = 16;
  constexpr int kRings = 16;
  const double half_width = text_width(label.text) / 2;
  std::vector<Box> boxes;
  for (int ring = 0; ring < kRings; ++ring) {
    const double gap = kMarkerReach + 1 + 9 * ring;
    for (int direction = 0; direction < kDirections; ++direction) {
      const double angle = 2 * std::numbers::pi * direction / kDirections;
      // Stretched from the unit circle to the unit square, as the label is a rectangle too.
      const double stretch = 1 / std::max(std::abs(std::cos(angle)), std::abs(std::sin(angle)));
      const Point centre = {label.anchor.x + stretch * std::cos(angle) * (gap + half_width),
                            label.anchor.y - stretch * std::sin(angle) * (gap + kLabelHeight / 2)};
      boxes.push_back(box_around(centre, half_width, kLabelHeight / 2));
    }
  }
  return boxes;
}

/// The cost of putting a label in `box`, in units of one pixel of distance from its anchor.
double badness(const Box& box, const Label& own, std::span<const Label> labels,
               std::span<const Box> taken, std::span<const Point> ink) {
  constexpr double kCovering = 1000;
  constexpr double kAmbiguity = 8;
  constexpr double kCrossing = 6;
  const double gap = gap_between(box, own.anchor);
  double cost = gap;
  for (const Box& other : taken) cost += box.overlaps(other) ? kCovering : 0;
  for (const Label& other : labels) {
    if (&other != &own && gap_between(box, other.anchor) < gap + 4) cost += kAmbiguity;
  }
  const auto is_covered = [&](Point point) { return box.contains(box_around(point, 0, 0)); };
  return cost + (std::ranges::any_of(ink, is_covered) ? kCrossing : 0);
}

}  // namespace

Point Box::nearest_to(Point point) const {
  return {std::clamp(point.x, left, right), std::clamp(point.y, top, bottom)};
}

bool Box::overlaps(const Box& other) const {
  return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
}

bool Box::contains(const Box& other) const {
  return left <= other.left && other.right <= right && top <= other.top && other.bottom <= bottom;
}

double text_width(std::string_view text) {
  double ems = 0;
  for (const char c : text) {
    const bool is_narrow = std::string_view(" -./:,()filjrt").find(c) != std::string_view::npos;
    const bool is_wide = c == 'm' || c == 'w' || c == '%' || (c >= 'A' && c <= 'Z');
    // Generous widths for a sans-serif font, as the viewer chooses which.
    ems += is_narrow ? 0.42 : is_wide ? 0.98 : 0.65;
  }
  return ems * kFontSize;
}

std::vector<Box> place_labels(std::span<const Label> labels, const Box& frame,
                              std::span<const Point> ink) {
  std::vector<Box> taken;
  for (const Label& label : labels) {
    taken.push_back(box_around(label.anchor, kMarkerReach, kMarkerReach));
  }
  for (const Label& label : labels) {
    const std::vector<Box> candidates = candidates_for(label);
    Box best = candidates[0];
    double least = std::numeric_limits<double>::infinity();
    for (const Box& box : candidates) {
      const double cost = badness(box, label, labels, taken, ink);
      if (cost >= least || !frame.contains(box)) continue;
      best = box;
      least = cost;
    }
    taken.push_back(best);
  }
  return {taken.begin() + std::ssize(labels), taken.end()};
}

}  // namespace mochi::cli
