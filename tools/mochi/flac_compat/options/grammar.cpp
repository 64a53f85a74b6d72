#include "flac_compat/options/grammar.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "flac_compat/options/options.h"
#include "flac_compat/options/usage.h"

namespace mochi::cli::flac_compat {
namespace {

std::string spelling(const Option& known) {
  return known.letter != 0 ? fmt::format("-{}, --{}", known.letter, known.name)
                           : fmt::format("--{}", known.name);
}

[[noreturn]] void refuse_unknown(const std::string& word) {
  throw Error(ErrorKind::kUsage, "'" + word + "' is unknown or ambiguous; see 'mochi flac --help'");
}

/// The option of this name, or else the only one whose name starts so.
const Option* option_named(std::string_view name) {
  std::vector<const Option*> longer;
  for (const Option& known : options()) {
    if (known.name == name) return &known;
    if (std::string_view(known.name).starts_with(name)) longer.push_back(&known);
  }
  return longer.size() == 1 ? longer.front() : nullptr;
}

/// Reads a command line by the rules of GNU's getopt_long, as flac does.
class Parser {
 public:
  Parser(Arguments arguments, Request& request)
      : words_(arguments.begin(), arguments.end()), request_(request) {}

  void run() {
    for (bool takes_options = true; next_ < words_.size();) {
      const std::string& word = words_[next_++];
      if (!takes_options || word.size() < 2 || word[0] != '-') {
        request_.inputs.push_back(word);
      } else if (word == "--") {
        takes_options = false;
      } else if (word[1] == '-') {
        take_name(word);
      } else {
        take_letters(word);
      }
    }
  }

 private:
  void take_name(const std::string& word) {
    const size_t equals = word.find('=');
    const Option* known = option_named(std::string_view(word).substr(0, equals).substr(2));
    if (known == nullptr) refuse_unknown(word);
    apply(*known, equals == word.npos ? std::nullopt : std::optional(word.substr(equals + 1)));
  }

  /// The first letter that takes a value takes the rest of the word, if there is any.
  void take_letters(const std::string& word) {
    for (size_t at = 1; at < word.size(); ++at) {
      const auto known = std::ranges::find(options(), word[at], &Option::letter);
      if (known == options().end()) refuse_unknown({'-', word[at]});
      if (known->value != nullptr && at + 1 < word.size()) {
        return apply(*known, word.substr(at + 1));
      }
      apply(*known, std::nullopt);
    }
  }

  void apply(const Option& known, std::optional<std::string> value) {
    if (!known.apply) {
      throw Error(ErrorKind::kUnsupported,
                  fmt::format("{} is not supported: {}", spelling(known), known.help));
    }
    try {
      refuse_if(value && known.value == nullptr, "it takes no value");
      if (!value && known.value != nullptr) {
        refuse_if(next_ == words_.size(), "a value must follow");
        value = words_[next_++];
      }
      known.apply(request_, value.value_or(""));
    } catch (const Error& error) {
      throw Error(error.kind(), spelling(known) + ": " + error.what());
    }
  }

  const std::vector<std::string> words_;
  size_t next_ = 0;
  Request& request_;
};

}  // namespace

void parse(Arguments arguments, Request& request) {
  Parser(arguments, request).run();
  read_tags(request);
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
