#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace mochi::cli {

using Arguments = std::span<const std::string>;

/// A verb's options. `names` are as in "-o,--output"; one with no `help` is not listed. This is all
/// of CLI11 that the verbs need, and spares each of them its header.
class CommandLine {
 public:
  CommandLine(const std::string& verb, const std::string& summary);
  ~CommandLine();

  void flag(const std::string& names, bool& value, const std::string& help);
  void flag(const std::string& names, std::function<void()> action, const std::string& help);
  /// Calls `take` for each occurrence. It may throw an Error.
  void option(const std::string& names, const std::string& placeholder,
              std::function<void(const std::string&)> take, const std::string& help);
  void option(const std::string& names, const std::string& placeholder,
              std::optional<std::string>& value, const std::string& help);
  void option(const std::string& names, const std::string& placeholder,
              std::vector<std::string>& values, const std::string& help);
  void operands(const std::string& placeholder, std::vector<std::string>& values,
                const std::string& help);
  /// Text for the end of the help.
  void footer(const std::string& text);

  /// Returns false if it printed the help. Throws kUsage for a mistake.
  bool parse(Arguments arguments);

 private:
  std::unique_ptr<CLI::App> app_;
};

/// A whole number from `lowest` to `highest`; `what` names it if it is not.
uint64_t parse_number(std::string_view text, uint64_t lowest, uint64_t highest,
                      std::string_view what);

}  // namespace mochi::cli
