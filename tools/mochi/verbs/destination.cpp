#include "verbs/destination.h"

#include <algorithm>

namespace mochi::cli {

Destination::Destination(const std::optional<std::string>& name, bool may_replace,
                         std::span<const Item> inputs)
    : is_standard_(name == "-") {
  if (!name || is_standard_) return;
  if (name->empty()) throw Error(ErrorKind::kUsage, "a report needs a name");
  // An old report in a folder that is being searched is no input.
  const auto is_this_input = [id = id_of(*name)](const Item& item) {
    return id && (!item.from_folder_scan || has_audio_extension(item.input)) &&
           id_of(item.input) == id;
  };
  if (std::ranges::any_of(inputs, is_this_input)) {
    throw Error(ErrorKind::kUsage, *name + " is an input, so no report may replace it");
  }
  file_.emplace(*name, may_replace);
}

void Destination::write(std::string_view text) {
  if (is_standard_) print(text);
  if (file_) file_->write(as_bytes(text));
}

void Destination::commit() {
  if (file_) file_->commit();
}

std::optional<std::string> plain_report_name(
    const std::optional<std::string>& output,
    std::initializer_list<std::optional<std::string>> pictures) {
  for (const std::optional<std::string>& name : pictures) {
    if (name && (name == output || std::ranges::count(pictures, name) > 1)) {
      throw Error(ErrorKind::kUsage, "two reports cannot both go to " + *name);
    }
  }
  if (output || std::ranges::count(pictures, std::optional<std::string>("-")) > 0) return output;
  return "-";
}

}  // namespace mochi::cli
