#pragma once

#include <optional>
#include <string_view>

#include "platform/file.h"

namespace mochi::platform {

bool is_terminal(StandardStream stream);

/// The width of the terminal on standard error, if there is one that can redraw a line.
std::optional<unsigned> redrawable_columns();

/// Writes UTF-8 to standard error. It neither allocates nor fails, so it can report anything.
void write_message(std::string_view text) noexcept;
/// Discards all further messages.
void silence_messages();

}  // namespace mochi::platform
