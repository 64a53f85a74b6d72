#include "platform/terminal.h"

#include <algorithm>
#include <array>
#include <atomic>

#include "platform/windows/calls.h"

namespace mochi::platform {
namespace {

std::atomic<bool> is_silenced = false;

bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace

bool is_console(HANDLE handle) {
  DWORD mode = 0;
  return GetConsoleMode(handle, &mode);
}

bool write_console(HANDLE console, std::string_view text) noexcept {
  std::array<wchar_t, 2048> wide;
  while (!text.empty()) {
    size_t size = std::min(text.size(), wide.size());
    for (int back = 0; back < 3 && size < text.size() && continues_character(text[size]); ++back) {
      --size;
    }
    const int length = MultiByteToWideChar(CP_UTF8, 0, text.data(), static_cast<int>(size),
                                           wide.data(), wide.size());
    DWORD written = 0;
    if (!WriteConsoleW(console, wide.data(), length, &written, nullptr)) return false;
    text.remove_prefix(size);
  }
  return true;
}

bool is_terminal(StandardStream stream) { return is_console(handle_of(stream)); }

std::optional<unsigned> redrawable_columns() {
  HANDLE console = handle_of(StandardStream::kError);
  DWORD mode = 0;
  CONSOLE_SCREEN_BUFFER_INFO screen;
  // Consoles know escape sequences since Windows 10, and only if they are asked to.
  if (is_silenced || !GetConsoleMode(console, &mode) ||
      !SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) ||
      !GetConsoleScreenBufferInfo(console, &screen)) {
    return std::nullopt;
  }
  return screen.srWindow.Right - screen.srWindow.Left + 1;
}

void write_message(std::string_view text) noexcept {
  if (is_silenced) return;
  HANDLE stream = handle_of(StandardStream::kError);
  if (is_console(stream)) {
    write_console(stream, text);
    return;
  }
  DWORD written = 0;
  WriteFile(stream, text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
}

void silence_messages() { is_silenced = true; }

}  // namespace mochi::platform
