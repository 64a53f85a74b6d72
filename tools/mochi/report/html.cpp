#include "report/html.h"

#include <fmt/core.h>

#include "metadata/text.h"

namespace mochi::cli {
namespace {

constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1120px; margin: 0 auto; padding: 8px 12px 40px; overflow-wrap: anywhere }
h1 { font-size: 22px }
h2 { font-size: 16px; margin: 26px 0 6px }
.plots { display: grid; gap: 20px 32px;
         grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)) }
svg { width: 100%; max-width: 560px; height: auto }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 3px 14px 3px 0; text-align: left; border-bottom: 1px solid #e4e4e4 }
.number { text-align: right }
.note { color: #555; font-size: 14px; margin: 6px 0 }
@media (max-width: 500px) { table { font-size: 13px } h1 { font-size: 18px } }
</style>
)";

}  // namespace

std::string escaped(std::string_view text) {
  std::string markup;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': markup += "&amp;"; break;
      case '<': markup += "&lt;"; break;
      case '>': markup += "&gt;"; break;
      case '"': markup += "&quot;"; break;
      case '\'': markup += "&#39;"; break;
      default: markup += c;
    }
  }
  return markup;
}

std::string element(std::string_view tag, std::string_view content, std::string_view attributes) {
  return fmt::format("<{0}{1}{2}>{3}</{0}>", tag, attributes.empty() ? "" : " ", attributes,
                     content);
}

std::string text_element(std::string_view tag, std::string_view text, std::string_view attributes) {
  return element(tag, escaped(text), attributes);
}

std::string page(std::string_view title, std::string_view body) {
  return fmt::format("{}{}\n{}\n{}</html>\n", kPageHead, text_element("title", title),
                     text_element("h1", title), body);
}

}  // namespace mochi::cli
