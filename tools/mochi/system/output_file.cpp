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

void OutputFile::succeed(const InputFile& old, const NoteTaker& note) {
  for (const std::string& loss : platform::OutputFile::succeed(old)) {
    note(NoteCode::kLostAttribute, loss);
  }
}

}  // namespace mochi::cli
