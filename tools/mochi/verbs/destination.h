#pragma once

#include <optional>
#include <span>
#include <string>

#include "inputs/inputs.h"
#include "system/output_file.h"

namespace mochi::cli {

/// Where a report goes: a file, standard output for "-", or nowhere for no name. It is opened
/// before the work, so that a mistake in the name costs no time.
class Destination {
 public:
  Destination(const std::optional<std::string>& name, bool may_replace,
              std::span<const Item> inputs);

  bool is_wanted() const { return is_standard_ || file_; }
  void write(std::string_view text);
  void commit();

 private:
  bool is_standard_;
  std::optional<OutputFile> file_;
};

/// The name for the plain report: that of -o, or else standard output, unless one of `pictures`
/// (--html, --svg) goes there. Throws if two reports have the same name.
std::optional<std::string> plain_report_name(
    const std::optional<std::string>& output,
    std::initializer_list<std::optional<std::string>> pictures);

}  // namespace mochi::cli
