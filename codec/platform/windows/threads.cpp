#include "platform/threads.h"

#include <algorithm>
#include <bit>

#include "platform/windows/calls.h"

namespace mochi::platform {

#ifndef MOCHI_NO_THREADS

unsigned usable_cores() {
  DWORD_PTR ours = 0;  // It stays 0 for a process that spans groups of 64 cores.
  DWORD_PTR all = 0;
  GetProcessAffinityMask(GetCurrentProcess(), &ours, &all);
  return ours != 0 ? std::popcount(ours) : std::max(1u, std::thread::hardware_concurrency());
}

uint32_t process_id() { return GetCurrentProcessId(); }

#endif

}  // namespace mochi::platform
