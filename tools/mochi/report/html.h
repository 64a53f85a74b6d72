#pragma once

#include <string>
#include <string_view>

namespace mochi::cli {

/// Makes any bytes plain text in HTML and in SVG.
std::string escaped(std::string_view text);

/// `content` is markup.
std::string element(std::string_view tag, std::string_view content,
                    std::string_view attributes = "");
/// Like `element`, but it escapes `text`.
std::string text_element(std::string_view tag, std::string_view text,
                         std::string_view attributes = "");

/// A whole page, which has no script and loads nothing. `title` is text, and `body` markup.
std::string page(std::string_view title, std::string_view body);

}  // namespace mochi::cli
