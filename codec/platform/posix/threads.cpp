#include "platform/threads.h"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "platform/cpu_quota.h"

namespace mochi::platform {

#ifndef MOCHI_NO_THREADS

namespace {

std::string read_kernel_text(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  std::array<char, 4096> text;
  const ssize_t size = read(file, text.data(), text.size());
  close(file);
  return {text.data(), static_cast<size_t>(std::max<ssize_t>(size, 0))};
}

unsigned cores_in_affinity() {
#ifdef CPU_COUNT
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1u, std::thread::hardware_concurrency());
}

}  // namespace

unsigned usable_cores() {
  const unsigned cores = cores_in_affinity();
  if (cores == 1) return 1;
  // The quota is read once, as that takes longer than decoding a short clip. An atomic is used
  // because fork() could leave a lock held.
  static std::atomic<unsigned> quota = 0;
  if (quota == 0) quota = cpu_quota(read_kernel_text).value_or(UINT16_MAX);
  return std::min(cores, quota.load());
}

uint32_t process_id() { return getpid(); }

#endif

}  // namespace mochi::platform
