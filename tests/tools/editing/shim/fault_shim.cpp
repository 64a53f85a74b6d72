// Preloaded into the program, this makes one of its calls to the system go wrong. FAULT_AT counts
// the calls that change a file, from 1. FAULT says what happens at that call:
//   fail      it fails, as on a full disk
//   short     it writes only half, which is no failure
//   torn      it writes half, and the next call fails
//   any other that shell command runs first
// The file ../fired tells the test that the call was reached.
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string>

namespace {

enum class Fault { kNone, kFail, kShort };

Fault next_fault() {
  static int calls = 0;
  const char* place = std::getenv("FAULT_AT");
  const char* given = std::getenv("FAULT");
  if (place == nullptr || given == nullptr) return Fault::kNone;
  const std::string fault = given;
  const int past = ++calls - std::stoi(place);
  if (past != 0) return past == 1 && fault == "torn" ? Fault::kFail : Fault::kNone;
  close(creat("../fired", 0600));
  if (fault == "fail") return Fault::kFail;
  if (fault == "short" || fault == "torn") return Fault::kShort;
  unsetenv("LD_PRELOAD");
  if (std::system(fault.c_str()) != 0) std::abort();
  return Fault::kNone;
}

int full_disk() {
  errno = ENOSPC;
  return -1;
}

template <class... Rest>
ssize_t faulty_write(const char* name, int file, const void* bytes, size_t size, Rest... rest) {
  const Fault fault = file > STDERR_FILENO ? next_fault() : Fault::kNone;
  if (fault == Fault::kFail) return full_disk();
  const auto real =
      reinterpret_cast<ssize_t (*)(int, const void*, size_t, Rest...)>(dlsym(RTLD_NEXT, name));
  return real(file, bytes, fault == Fault::kShort ? (size + 1) / 2 : size, rest...);
}

template <class... Arguments>
int faulty_call(const char* name, Arguments... arguments) {
  if (next_fault() == Fault::kFail) return full_disk();
  return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

// The labels give these the C library's names, without a clash with its declarations.
#pragma GCC visibility push(default)
ssize_t shim_write(int file, const void* bytes, size_t size) __asm__("write");
ssize_t shim_pwrite(int file, const void* bytes, size_t size, off_t offset) __asm__("pwrite64");
int shim_fsync(int file) __asm__("fsync");
int shim_rename(const char* from, const char* to) __asm__("rename");
#pragma GCC visibility pop

ssize_t shim_write(int file, const void* bytes, size_t size) {
  return faulty_write("write", file, bytes, size);
}
ssize_t shim_pwrite(int file, const void* bytes, size_t size, off_t offset) {
  return faulty_write("pwrite64", file, bytes, size, offset);
}
int shim_fsync(int file) { return faulty_call("fsync", file); }
int shim_rename(const char* from, const char* to) { return faulty_call("rename", from, to); }
