#include "platform/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <tuple>

namespace mochi::platform {

bool is_terminal(StandardStream stream) { return isatty(static_cast<int>(stream)) != 0; }

std::optional<unsigned> redrawable_columns() {
  constexpr unsigned kUsualColumns = 80;
  const char* kind = std::getenv("TERM");
  if (!is_terminal(StandardStream::kError) ||
      (kind != nullptr && std::string_view(kind) == "dumb")) {
    return std::nullopt;
  }
  winsize size{};
  const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return is_known ? size.ws_col : kUsualColumns;
}

void write_message(std::string_view text) noexcept {
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void silence_messages() { std::ignore = std::freopen("/dev/null", "w", stderr); }

}  // namespace mochi::platform
