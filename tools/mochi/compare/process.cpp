#include "compare/process.h"

#include "base/input.h"
#include "metadata/text.h"
#include "platform/process.h"
#include "report/words.h"

namespace mochi::cli {
namespace {

/// The first line that speaks of an error, or else the first that says anything.
std::string complaint_in(const fs::path& log) {
  constexpr size_t kLongestLine = 200;
  InputFile file(log);
  Input input(file);
  std::string complaint;
  for (std::string& line : split_at(as_text(input.peek(4096)), '\n')) {
    line = replaced(replaced(line, (log.parent_path() / "").string(), ""), "\r", "");
    line.erase(0, line.find_first_not_of(' '));
    line.erase(line.find_last_not_of(' ') + 1);
    if (upper_case(line).find("ERROR") != std::string::npos) return line.substr(0, kLongestLine);
    if (complaint.empty()) complaint = line.substr(0, kLongestLine);
  }
  return complaint;
}

/// Whether `path` is mochi under another name: a link, or on Windows a copy.
bool is_this_program(const fs::path& path) {
  return fs::canonical(path).stem() == "mochi" ||
         platform::size_of(path) == platform::size_of(own_program());
}

}  // namespace

Ending run_process(const Launch& launch) {
  const platform::ChildEnding child = platform::run_child(launch);
  if (child.mishap || child.exit_status == 0) return {child.seconds, child.mishap};
  const std::string complaint = complaint_in(launch.log);
  return {child.seconds,
          complaint.empty() ? "exit status " + std::to_string(child.exit_status) : complaint};
}

std::optional<fs::path> find_program(const std::string& name) {
  for (const fs::path& path : platform::programs_named(name)) {
    const bool is_stand_in = name == "flac" && is_this_program(path);
    if (!is_stand_in) return path;
  }
  return std::nullopt;
}

fs::path own_program() { return platform::own_program().value_or("mochi"); }

}  // namespace mochi::cli
