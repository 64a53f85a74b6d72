#include "report/table.h"

#include <algorithm>

#include "metadata/text.h"
#include "report/html.h"

namespace mochi::cli {
namespace {

using Cells = std::vector<std::string>;

size_t characters_in(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](unsigned char c) { return (c & 0xC0) != 0x80; });
}

std::string text_row(const Cells& cells, const std::vector<size_t>& widths,
                     std::string_view alignment) {
  std::string line;
  for (size_t i = 0; i < cells.size(); ++i) {
    const std::string cell = printable(cells[i]);
    const std::string padding(widths[i] - characters_in(cell), ' ');
    line += "  ";
    line += alignment[i] == '<' ? cell + padding : padding + cell;
  }
  return line.erase(line.find_last_not_of(' ') + 1) + '\n';
}

std::string html_row(const Cells& cells, std::string_view tag, std::string_view alignment) {
  std::string html;
  for (size_t i = 0; i < cells.size(); ++i) {
    html += text_element(tag, cells[i], alignment[i] == '>' ? "class='number'" : "");
  }
  return element("tr", html) + '\n';
}

}  // namespace

std::string Table::to_text() const {
  std::vector<size_t> widths(heads.size());
  const auto widen = [&](const Cells& cells) {
    for (size_t i = 0; i < cells.size(); ++i) {
      widths[i] = std::max(widths[i], characters_in(printable(cells[i])));
    }
  };
  widen(heads);
  for (const Cells& row : rows) widen(row);

  std::string text = printable(title) + '\n' + text_row(heads, widths, alignment);
  for (const Cells& row : rows) text += text_row(row, widths, alignment);
  for (const std::string& note : notes) text += "  " + printable(note) + '\n';
  return text;
}

std::string Table::to_html() const {
  std::string body = html_row(heads, "th", alignment);
  for (const Cells& row : rows) body += html_row(row, "td", alignment);
  std::string html =
      text_element("h2", title) + element("div", element("table", body), "class='scroll'");
  for (const std::string& note : notes) html += text_element("p", note, "class='note'");
  return html + '\n';
}

}  // namespace mochi::cli
