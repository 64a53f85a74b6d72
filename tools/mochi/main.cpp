#include <fmt/core.h>

#include "api/instruction_set.h"
#include "mochi/version.h"
#include "platform/process.h"
#include "platform/terminal.h"
#include "system/console.h"
#include "system/files.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

struct Verb {
  std::string_view name;
  int (*run)(Arguments);
  std::string_view summary;
};

constexpr Verb kVerbs[] = {
    {"encode", encode_verb, "Compress audio files to FLAC or .mochi"},
    {"decode", decode_verb, "Get the original files back, or convert them"},
    {"test", test_verb, "Check compressed files, and say where any damage is"},
    {"repair", repair_verb, "Heal a damaged file, or save what is sound in it"},
    {"protect", protect_verb, "Add recovery data, with which damage can be healed"},
    {"info", info_verb, "Show format, length, tags and pictures"},
    {"tag", tag_verb, "Edit tags and pictures without encoding again"},
    {"split", split_verb, "Cut the image of a disc into tracks, by its cue sheet"},
    {"compare", compare_verb, "Measure size and speed, for mochi and other codecs"},
    {"analyze", analyze_verb, "Show where the bits of a file go"},
    {"code", code_verb, "Print the code words for some numbers"},
    {"flac", flac_verb, "Take the options of the flac program"},
};

std::string overview() {
  std::string text = "mochi, a lossless audio codec\nUsage: mochi VERB [OPTIONS] IN...\n\n";
  for (const Verb& verb : kVerbs) text += fmt::format("  {:9}{}\n", verb.name, verb.summary);
  return text +
         "\n'mochi VERB --help' lists a verb's options, and 'mochi --version' gives the version.\n";
}

int dispatch(Arguments arguments) {
  const std::string_view tier = instruction_set();
  if (arguments.empty()) {
    platform::write_message(overview());
    return static_cast<int>(ErrorKind::kUsage);
  }
  const bool wants_help =
      arguments[0] == "--help" || arguments[0] == "-h" || arguments[0] == "help";
  for (const Verb& verb : kVerbs) {
    if (arguments[0] == verb.name) return verb.run(arguments.subspan(1));
    if (wants_help && arguments.size() > 1 && arguments[1] == verb.name) {
      return verb.run(std::vector<std::string>{"--help"});
    }
  }
  if (wants_help) {
    print(overview());
  } else if (arguments[0] == "--version") {
    print(fmt::format("mochi {} ({})\n", version(), tier));
  } else {
    throw Error(ErrorKind::kUsage,
                fmt::format("'{}' is not a verb; see 'mochi --help'", arguments[0]));
  }
  return 0;
}

/// Whether the program was started through a link that stands in for flac.
bool is_started_as_flac(const fs::path& program) {
  return program.filename() == "flac" || program.filename() == "mochi-flac";
}

}  // namespace
}  // namespace mochi::cli

int main(int count, char** words) {
  using namespace mochi::cli;
  exit_cleanly_when_out_of_memory();
  try {
    const std::vector<std::string> line = mochi::platform::start_program(count, words);
    if (line.empty()) return dispatch({});
    const Arguments arguments = Arguments(line).subspan(1);
    return is_started_as_flac(line[0]) ? flac_verb(arguments) : dispatch(arguments);
  } catch (...) {
    const mochi::Error error = current_error();
    Console(false).say("mochi: " + error_text(error));
    return static_cast<int>(error.kind());
  }
}
