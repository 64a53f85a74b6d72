// Taking arguments apart, and putting sentences together.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mochi::cli {

/// What stands before and after the first `separator`; without one, the text and nothing.
std::pair<std::string, std::string> cut_at(std::string_view text, char separator);
std::vector<std::string> split_at(std::string_view text, char separator);

/// Splits at spaces, except within single or double quotes. Nothing else is special.
std::vector<std::string> split_command(std::string_view command);

std::string replaced(std::string text, std::string_view old, std::string_view with);

/// Such as "a, b and c".
std::string listed(std::span<const std::string> items);
/// Such as "1 file" and "2 files".
std::string counted(uint64_t count, std::string_view noun);

}  // namespace mochi::cli
