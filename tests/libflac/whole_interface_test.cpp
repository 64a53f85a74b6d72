// The exported names as a whole. This file comes last in its program, as its last case needs.
#include <algorithm>
#include <map>
#include <sstream>

#include "harness.h"
#include "support/catch.h"

namespace mochi::test {
namespace {

/// Each exported name, with its size if it is data and 0 if it is a function.
std::map<std::string, size_t> exports_of(const Library& library) {
  std::istringstream lines(
      Sandbox().ok("nm -D --defined-only --portability --radix=d " + library.path()).out);
  std::map<std::string, size_t> exports;
  for (std::string line; std::getline(lines, line);) {
    std::string name;
    char kind = 0;
    size_t address = 0;
    size_t size = 0;
    std::istringstream(line) >> name >> kind >> address >> size;
    exports[name] = kind == 'T' ? 0 : size;
  }
  return exports;
}

TEST_CASE("the exported names are libFLAC's, and the exported data is the same") {
  compare(1, [](Trial& trial) {
    const bool is_ours = &trial.library == &Library::stand_in(trial.version);
    std::map<std::string, size_t> real_sizes = exports_of(*Library::real(trial.version));
    for (const auto& [name, own_size] : exports_of(trial.library)) {
      if (!is_ours && !name.starts_with("FLAC_")) continue;  // Some linkers add their own.
      // AddressSanitizer makes each variable larger.
      const size_t size = std::string_view(MOCHI_SANITIZE).empty() ? own_size : real_sizes[name];
      trial.see(name, size);
      const auto* texts = static_cast<const char* const*>(trial.library.symbol(name));
      if (name == "FLAC__VENDOR_STRING") {
        CHECK(std::string_view(*texts).starts_with(is_ours ? "mochi " : "reference libFLAC "));
      } else if (name == "FLAC__VERSION_STRING") {
        trial.see("series", std::string(*texts, 4));
      } else if (name.ends_with("String")) {
        std::for_each_n(texts, size / sizeof *texts,
                        [&](const char* text) { trial.see("", text); });
      } else {
        trial.see("", ByteView(static_cast<const uint8_t*>(trial.library.symbol(name)), size));
      }
    }
  });
}

TEST_CASE("the cases before this one have called every exported function") {
  for (const int version : {12, 14}) {
    if (Library::real(version) == nullptr) continue;
    const Library& ours = Library::stand_in(version);
    std::string uncalled;
    for (const auto& [name, size] : exports_of(ours)) {
      if (size == 0 && !ours.used().contains(name)) uncalled += name + ' ';
    }
    CAPTURE(version);
    CHECK(uncalled == "");
  }
}

}  // namespace
}  // namespace mochi::test
