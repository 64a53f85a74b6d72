#include "jobs/other_files.h"

#include "api/engine/wholeness.h"

namespace mochi::cli {

bool copy_other_file(InputFile& file, const fs::path& path, const JobContext& job_context,
                     StreamContext& context) {
  file.seek(0);
  Input input(file);
  const JobOptions& options = job_context.options;
  const std::optional<FileId> existing = id_of(path);
  const bool resumes = existing && options.skip_existing;
  if (resumes) {
    job_context.disk.require_unwritten(path);
    if (!platform::is_file(path)) return false;
    InputFile copy_file(path);
    Input copy(copy_file);
    if (!is_unfinished_copy(copy, input)) return false;
    context.note(NoteCode::kAdvice, path.string() + " was incomplete, and is written again");
  }
  const bool may_replace = options.force || resumes;
  if (existing && may_replace) job_context.refuse_to_replace_input(path, *existing);
  job_context.disk.create_folders(path.parent_path(), platform::Durability::kCached);
  OutputFile output(path, {.may_replace = may_replace, .audience = platform::Audience::kOwner});
  output.copy_permissions(file);
  input.seek(0);
  copy_rest(input, output);
  file.require_unchanged();
  output.copy_times(file.status());
  job_context.disk.commit(output, platform::Durability::kCached);
  return true;
}

}  // namespace mochi::cli
