// The differential test: one seeded scenario runs on the real libFLAC and on the stand-in, both
// loaded into this process, and all that it sees must be the same.
//
//   compare(100, [](Trial& trial) {
//     auto* chain = CALL(metadata_chain_new);
//     CALL(metadata_chain_read, chain, trial.put("a.flac", bytes).c_str());
//     CALL(metadata_chain_delete, chain);
//   });
//
// LIBFLAC_SEED=7 runs one seed, LIBFLAC_SEEDS=5000 that many, and LIBFLAC_VERSION=14 one version.
#pragma once

#include <functional>
#include <random>
#include <set>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/bytes.h"
#include "libflac/common/interface.h"
#include "support/program.h"

/// Calls FLAC__`name` in the library of `trial`, and sees the result if it is a number or a string.
#define CALL(...) MOCHI_CALL_(__VA_ARGS__, ::mochi::test::EndOfArguments())
#define MOCHI_CALL_(name, ...) trial.call<decltype(FLAC__##name)>("FLAC__" #name)(__VA_ARGS__)
/// The function itself, for a call whose result may differ.
#define FUNCTION(name) trial.library.function<decltype(FLAC__##name)>("FLAC__" #name)

namespace mochi::test {

class Library {
 public:
  /// Null if it is not installed. `version` is 12 or 14.
  static const Library* real(int version);
  static const Library& stand_in(int version);

  const std::string& path() const { return path_; }
  /// Fails the test if there is none.
  void* symbol(const std::string& name) const;

  template <class Function>
  Function* function(const std::string& name) const {
    used_.insert(name);
    return reinterpret_cast<Function*>(symbol(name));
  }
  /// The functions that tests have taken from it so far.
  const std::set<std::string>& used() const { return used_; }

 private:
  explicit Library(std::string path);

  std::string path_;
  void* handle_;
  mutable std::set<std::string> used_;
};

struct EndOfArguments {};

/// One run of a scenario on one library.
class Trial {
 public:
  Trial(const Library& loaded, int its_version, uint32_t its_seed, const Sandbox& folder)
      : library(loaded), version(its_version), seed(its_seed), sandbox(folder), random_(its_seed) {}

  const Library& library;
  const int version;
  const uint32_t seed;
  /// Both runs have the same folder, which is empty when each starts.
  const Sandbox& sandbox;

  /// From 0 to `count - 1`. Both libraries get the same draws.
  uint32_t below(uint64_t count) { return static_cast<uint32_t>(random_() % count); }
  bool one_in(uint32_t count) { return below(count) == 0; }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  /// These give the path of a file in the folder.
  std::string path(const std::string& name) const { return sandbox.path(name).string(); }
  std::string put(const std::string& name, ByteView contents) const;

  /// Adds a line to what is compared. Values are numbers, enums, strings, bytes or objects.
  template <class... Values>
  void see(std::string_view label, const Values&... values) {
    std::string line(label);
    ((line += ' ' + describe(values)), ...);
    lines_.push_back(std::move(line));
  }
  const std::vector<std::string>& lines() const { return lines_; }

  template <class Function>
  struct Call;
  template <class Result, class... Parameters>
  struct Call<Result(Parameters...)> {
    Trial& trial;
    const char* name;

    Result operator()(Parameters... arguments, EndOfArguments /*end*/) const {
      auto* function = trial.library.function<Result(Parameters...)>(name);
      if constexpr (std::is_void_v<Result>) {
        function(arguments...);
        trial.see(name);
      } else {
        const Result result = function(arguments...);
        if constexpr (std::is_pointer_v<Result> && !std::is_same_v<Result, const char*>) {
          trial.see(name, result != nullptr);
        } else {
          trial.see(name, result);
        }
        return result;
      }
    }
  };
  template <class Function>
  Call<Function> call(const char* name) {
    return {*this, name};
  }

 private:
  template <class Number>
  requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
  static std::string describe(Number number) { return std::to_string(+number); }
  static std::string describe(const char* text) { return text != nullptr ? text : "null"; }
  static std::string describe(const std::string& text) { return text; }
  /// Their size and a hash, with the first few of them.
  static std::string describe(ByteView bytes);
  /// Every field.
  static std::string describe(const FLAC__StreamMetadata* object);

  std::mt19937_64 random_;
  std::vector<std::string> lines_;
};

/// Runs `scenario` with seeds from 0 up, on each version from `first_version` on. It fails at the
/// first line that differs, and skips a version whose real library is not installed.
void compare(uint32_t seeds, const std::function<void(Trial&)>& scenario, int first_version = 12);

}  // namespace mochi::test
