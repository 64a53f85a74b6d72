#include "system/command_line.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "mochi/error.h"
#include "system/files.h"

namespace mochi::cli {
namespace {

/// CLI11 would take a name like "[a,b]" for a list. A NUL at its end, which no real argument has,
/// keeps it whole.
std::vector<std::string> for_cli11(Arguments arguments) {
  std::vector<std::string> backwards(arguments.rbegin(), arguments.rend());
  for (std::string& word : backwards) {
    if (word.starts_with('[')) word.push_back('\0');
  }
  return backwards;
}

struct HelpFormatter final : CLI::Formatter {
  std::string make_option_usage(const CLI::Option* operands) const override {
    return operands->get_name(true) + "...";
  }
};

CLI::Option* add_values(CLI::App& app, const std::string& names,
                        std::function<void(const std::string&)> take, const std::string& help) {
  const auto take_all = [take = std::move(take)](const CLI::results_t& values) {
    for (const std::string& value : values) take(value.substr(0, value.find('\0')));
    return true;
  };
  return app.add_option(names, take_all, help)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

}  // namespace

CommandLine::CommandLine(const std::string& verb, const std::string& summary)
    : app_(std::make_unique<CLI::App>(summary, "mochi " + verb)) {
  app_->allow_windows_style_options(false);  // A word that starts with a slash is a path.
  app_->formatter(std::make_shared<HelpFormatter>());
  app_->get_formatter()->column_width(28);
  app_->set_help_flag("-h,--help", "Show this help");
}

CommandLine::~CommandLine() = default;

void CommandLine::flag(const std::string& names, bool& value, const std::string& help) {
  flag(
      names, [&value] { value = true; }, help);
}

void CommandLine::flag(const std::string& names, std::function<void()> action,
                       const std::string& help) {
  CLI::Option* option = app_->add_flag_callback(names, std::move(action), help)->trigger_on_parse();
  option->disable_flag_override();
  if (help.empty()) option->group("");
}

void CommandLine::option(const std::string& names, const std::string& placeholder,
                         std::function<void(const std::string&)> take, const std::string& help) {
  CLI::Option* option = add_values(*app_, names, std::move(take), help)->option_text(placeholder);
  if (help.empty()) option->group("");
}

void CommandLine::option(const std::string& names, const std::string& placeholder,
                         std::optional<std::string>& value, const std::string& help) {
  option(
      names, placeholder, [&value](const std::string& text) { value = text; }, help);
}

void CommandLine::option(const std::string& names, const std::string& placeholder,
                         std::vector<std::string>& values, const std::string& help) {
  option(
      names, placeholder, [&values](const std::string& text) { values.push_back(text); }, help);
}

void CommandLine::operands(const std::string& placeholder, std::vector<std::string>& values,
                           const std::string& help) {
  add_values(
      *app_, placeholder, [&values](const std::string& text) { values.push_back(text); }, help)
      ->expected(1, 1 << 24)
      ->allow_extra_args()
      ->option_text("...");
}

void CommandLine::footer(const std::string& text) { app_->footer(text); }

bool CommandLine::parse(Arguments arguments) {
  try {
    app_->parse(for_cli11(arguments));
    return true;
  } catch (const CLI::CallForHelp&) {
    print(app_->help());
    return false;
  } catch (const CLI::Error& error) {
    throw Error(ErrorKind::kUsage,
                fmt::format("{}; see '{} --help'", error.what(), app_->get_name()));
  }
}

uint64_t parse_number(std::string_view text, uint64_t lowest, uint64_t highest,
                      std::string_view what) {
  uint64_t value = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (failure != std::errc() || end != text.data() + text.size() || value < lowest ||
      value > highest) {
    throw Error(ErrorKind::kUsage, fmt::format("{} must be a number from {} to {}, not '{}'", what,
                                               lowest, highest, text));
  }
  return value;
}

}  // namespace mochi::cli
