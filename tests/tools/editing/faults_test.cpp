// Every verb that writes, under the faults of shim/fault_shim.cpp. Whatever happens, the old file
// or the whole new one is there, and the status says which.
#include <algorithm>
#include <random>

#include "support/catch.h"
#include "support/program.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

struct WritingVerb {
  std::string command;
  std::string input;
  std::string output;

  bool is_in_place() const { return input == output; }
};

std::vector<WritingVerb> writing_verbs() {
  return {{"encode -f a.wav -o old", "a.wav", "old"},
          {"encode --replace a.flac", "a.flac", "a.flac"},
          {"encode --replace --padding 99 -0 p.flac", "p.flac", "p.flac"},
          {"encode --replace a.mochi", "a.mochi", "a.mochi"},
          {"decode -f a.mochi -o old", "a.mochi", "old"},
          {"repair -f p.flac -o old", "p.flac", "old"},
          {"protect a.flac", "a.flac", "a.flac"},
          {"protect -f a.mochi -o old", "a.mochi", "old"},
          {"tag -T A=1 a.flac", "a.flac", "a.flac"},
          {"tag -T A=1 a.mochi", "a.mochi", "a.mochi"},
          {"tag -T A=1 --in-place a.flac", "a.flac", "a.flac"},
          {"tag -T A=1 -f a.flac -o old", "a.flac", "old"},
          {"split a.cue -o .", "a.wav", "01 - One.flac"},
          {"flac -f a.flac", "a.flac", "a.flac"},
          {"flac -df a.flac -o old", "a.flac", "old"}};
}

struct UnderFaults : Sandbox {
  UnderFaults() {
    constexpr AudioFormat kCd = {44100, 2, 16};
    put("start/a.wav", make_wav(make_pcm(Signal::kTones, kCd, 20'000), kCd));
    put("start/old", "old");
    put("start/a.cue", "FILE a.wav WAVE\nTRACK 01 AUDIO\nTITLE One\nINDEX 01 00:00:00\n");
    ok("cd start && mochi encode -0 --padding 500 a.wav && mochi encode -0 a.wav -o a.mochi && "
       "mochi encode -8 a.wav -o p.flac && mochi protect p.flac");
  }

  Result attempt(const WritingVerb& verb, const std::string& fault, int call) const {
    return run(
        "rm -rf try fired status; cp -r start try; cd try; FAULT_AT=" + std::to_string(call) +
        " FAULT='" + fault + "' LD_PRELOAD='" MOCHI_FAULT_SHIM "' mochi " + verb.command + " -j1");
  }
  Bytes contents(const std::string& name) const { return has(name) ? get(name) : Bytes(); }

  /// Runs the verb with the fault at a few seeded calls, and passes each result to `check`.
  template <class Check>
  void at_some_calls(const WritingVerb& verb, const std::string& fault, Check check) {
    constexpr int kTries = 3;
    uint32_t calls = 24;  // More than there are, until a try shows otherwise.
    for (int fired = 0; fired < kTries;) {
      const uint32_t call = 1 + dice() % calls;
      const Result result = attempt(verb, fault, static_cast<int>(call));
      INFO(verb.command << " with '" << fault << "' at call " << call << '\n' << result.err);
      if (!has("fired")) {
        calls = call - 1;
        REQUIRE(calls > 0);
        continue;
      }
      ++fired;
      check(result.status);
      CHECK(std::ranges::none_of(
          files(), [](const std::string& name) { return name.starts_with("try/."); }));
    }
  }

  std::mt19937 dice{1};
};

TEST_CASE_METHOD(UnderFaults,
                 "a failed write or a cut input leaves the old file or the whole new one") {
  for (const WritingVerb& verb : writing_verbs()) {
    const std::string output = "try/" + verb.output;
    const Bytes old = contents("start/" + verb.output);
    REQUIRE(attempt(verb, "fail", 0).status == 0);
    const Bytes whole = get(output);
    REQUIRE((whole != old));

    at_some_calls(verb, "short", [&](int status) { CHECK((status == 0 && get(output) == whole)); });
    const auto is_old_or_whole = [&](int status) {
      // The last step, which makes the name last, can fail once the new file is there.
      CHECK((contents(output) == whole || (status != 0 && contents(output) == old)));
    };
    at_some_calls(verb, "fail", [&](int status) {
      CHECK(status != 0);
      is_old_or_whole(status);
    });
    at_some_calls(verb, "torn", is_old_or_whole);
    if (!verb.is_in_place()) at_some_calls(verb, "truncate -s 9000 " + verb.input, is_old_or_whole);
  }
}

TEST_CASE_METHOD(UnderFaults, "of two edits at once, both take effect or one is refused") {
  for (const WritingVerb& verb : writing_verbs()) {
    if (!verb.is_in_place()) continue;
    const std::string file = "try/" + verb.output;
    const std::string second = "mochi tag -q -T SECOND=1 " + verb.output;
    REQUIRE(attempt(verb, "fail", 0).status == 0);
    const Bytes first_alone = get(file);
    ok("cd try && " + second);
    const Bytes both = get(file);
    ok("cp start/* try && cd try && " + second);
    const Bytes second_alone = get(file);

    // The second gets a moment to finish. If the first holds the lock, it has to wait instead.
    const std::string meddle = "(" + second +
                               "; echo $? >../ended; mv ../ended ../status) & "
                               "for i in $(seq 20); do [ -e ../status ] || sleep 0.01; done";
    at_some_calls(verb, meddle, [&](int status) {
      const bool did_second =
          ok("until [ -e status ]; do sleep 0.01; done; cat status").out == "0\n";
      CHECK((status == 0 || did_second));
      CHECK((get(file) == (status != 0 ? second_alone : did_second ? both : first_alone)));
    });
  }
}

}  // namespace
}  // namespace mochi::test
