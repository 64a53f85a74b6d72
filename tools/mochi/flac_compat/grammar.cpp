#include "flac_compat/grammar.h"

#include <fmt/core.h>
#include <getopt.h>

#include <algorithm>

#include "flac_compat/options.h"

namespace mochi::cli::flac_compat {
namespace {

/// What getopt_long returns for a name that is no option, and for the first long option.
constexpr int kOperand = 1;
constexpr int kFirstLongCode = 256;

/// The options in the two forms that getopt_long takes.
struct GetoptTables {
  GetoptTables() {
    for (const Option& known : options()) {
      const int takes = !known.apply  ? optional_argument
                        : known.value ? required_argument
                                      : no_argument;
      names.push_back(
          {known.name, takes, nullptr, kFirstLongCode + static_cast<int>(names.size())});
      if (known.letter != 0) letters += known.letter;
      if (known.letter != 0 && known.value) letters += ':';
    }
    names.push_back({});
  }

  std::string letters = "-:";  // Operands come in their turn, and a missing value as ':'.
  std::vector<option> names;
};

const Option* option_with(int code) {
  const std::span<const Option> all = options();
  if (code >= kFirstLongCode) return &all[code - kFirstLongCode];
  const auto found = std::ranges::find(all, code, &Option::letter);
  return code == 0 || found == all.end() ? nullptr : &*found;
}

std::string spelling(const Option& known) {
  return known.letter != 0 ? fmt::format("-{}, --{}", known.letter, known.name)
                           : fmt::format("--{}", known.name);
}

/// `code` is what getopt_long left in optopt, and `word` the last argument that it finished.
Error mistake(int code, const char* word) {
  if (const Option* known = option_with(code)) {
    return {ErrorKind::kUsage,
            spelling(*known) + (known->value ? ": a value must follow" : ": it takes no value")};
  }
  const std::string name = code == 0 ? word : std::string{'-', static_cast<char>(code)};
  return {ErrorKind::kUsage, "'" + name + "' is unknown or ambiguous; see 'mochi flac --help'"};
}

void apply_option(const Option& known, const char* value, Request& request) {
  if (!known.apply) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("{} is not supported: {}", spelling(known), known.help));
  }
  try {
    known.apply(request, value ? value : "");
  } catch (const Error& error) {
    throw Error(error.kind(), spelling(known) + ": " + error.what());
  }
}

}  // namespace

void parse(Arguments arguments, Request& request) {
  std::vector<std::string> words = {"flac"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });

  const GetoptTables tables;
  optind = 0;
  for (;;) {
    const int code = getopt_long(static_cast<int>(words.size()), pointers.data(),
                                 tables.letters.c_str(), tables.names.data(), nullptr);
    if (code == -1) break;
    if (code == kOperand) {
      request.inputs.emplace_back(optarg);
    } else if (const Option* known = option_with(code)) {
      apply_option(*known, optarg, request);
    } else {
      throw mistake(optopt, pointers[optind - 1]);
    }
  }
  request.inputs.insert(request.inputs.end(), pointers.begin() + optind, pointers.end() - 1);
}

std::string help() {
  std::string text =
      "Takes the options of the flac program.\n"
      "Usage: mochi flac [-d | -t] [OPTIONS] FILE...    (- is standard input)\n\n";
  std::string refused = "\nNot supported:\n";
  for (const Option& known : options()) {
    const std::string form = spelling(known) + (known.value ? fmt::format("={}", known.value) : "");
    (known.apply ? text : refused) += *known.help == '\0'
                                          ? fmt::format("  {}\n", form)
                                          : fmt::format("  {:41}{}\n", form, known.help);
  }
  return text + refused;
}

}  // namespace mochi::cli::flac_compat
