#pragma once

#include <string>
#include <vector>

namespace mochi::cli {

/// Plain text in columns, for a terminal or a page. The cells may hold any bytes.
struct Table {
  std::string title;
  /// A letter for each column: '<' aligns it left, and '>' right.
  std::string alignment;
  std::vector<std::string> heads;
  std::vector<std::vector<std::string>> rows{};
  std::vector<std::string> notes{};

  std::string to_text() const;
  std::string to_html() const;
};

}  // namespace mochi::cli
