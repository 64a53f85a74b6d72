#include "platform/process.h"

#include <fcntl.h>
#include <langinfo.h>
#include <sys/resource.h>

#include <clocale>
#include <csignal>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#include <xlocale.h>
#endif

#include "platform/interrupts.h"
#include "platform/posix/calls.h"

namespace mochi::platform {

std::vector<std::string> start_program(int count, char** words) {
  // If a standard stream were closed, an output would get its number, and with it our messages.
  for (int stream = 0; stream <= 2; ++stream) {
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) fail_to("open", "/dev/null");
  }
  std::signal(SIGXFSZ, SIG_IGN);  // Then a file that outgrows its limit is a write error.
  handle_interrupts();
#ifdef __GLIBC__
  // Batches come and go by the thousand; mapping each one afresh would cost more than coding it.
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  return {words, words + count};
}

size_t spare_file_handles(size_t enough) {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return enough;
  // The limit is on a descriptor's number, and our parent may have left any of them open.
  size_t spare = 0;
  for (rlim_t number = 0; number < limit.rlim_cur && spare < enough; ++number) {
    if (fcntl(static_cast<int>(number), F_GETFD) < 0) ++spare;
  }
  return spare;
}

std::optional<std::string> locale_charset() {
  const locale_t locale = newlocale(LC_CTYPE_MASK, "", nullptr);
  if (locale == nullptr) return std::nullopt;
  std::string name = nl_langinfo_l(CODESET, locale);
  freelocale(locale);
  return name;
}

std::optional<Path> own_program() {
#ifdef __APPLE__
  char link[4096];
  uint32_t size = sizeof link;
  if (_NSGetExecutablePath(link, &size) != 0) return std::nullopt;
#else
  const char* link = "/proc/self/exe";
#endif
  std::error_code failure;
  const Path path = std::filesystem::canonical(link, failure);
  return failure ? std::nullopt : std::optional(path);
}

}  // namespace mochi::platform
