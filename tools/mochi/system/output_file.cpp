#include "system/output_file.h"

#include "platform/terminal.h"

namespace mochi::cli {

OutputFile::OutputFile(const fs::path& path, const platform::OutputOptions& options) {
  if (!means_standard_output(path)) {
    open(path, options);
  } else if (options.may_replace || !platform::is_terminal(platform::StandardStream::kOutput)) {
    open_directly(standard_output());
  } else {
    throw Error(ErrorKind::kUsage, "standard output is a terminal; redirect it, or use -f");
  }
}

void OutputFile::take_attributes_of_replaced(
    const InputFile& replaced, const std::function<void(NoteCode, const std::string&)>& note) {
  for (const std::string& lost : copy_all_attributes(replaced)) {
    note(NoteCode::kLostAttribute, lost + " could not be carried over");
  }
}

}  // namespace mochi::cli
