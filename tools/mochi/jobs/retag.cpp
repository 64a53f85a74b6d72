#include "jobs/retag.h"

#include "platform/edit_lock.h"
#include "system/output_file.h"

namespace mochi::cli {

void retag(const fs::path& path, const InputFile& file, const Edit& edit,
           const RetagOptions& options, StreamContext& context) {
  if (!edit.changes_metadata()) return;
  if (options.may_patch && !platform::obstacle_to_writing(path)) {
    if (const std::optional<HeaderPatch> patch = edit.patch()) {
      return platform::patch_file(path, file.status(), patch->offset, patch->bytes,
                                  options.keeps_times);
    }
  }
  OutputFile output(path, {.may_replace = true, .audience = platform::Audience::kOwner});
  edit.write(output);
  output.succeed(file, context.note);
  if (options.keeps_times) output.copy_times(file.status());
  output.commit(platform::Durability::kOnDisk);
}

}  // namespace mochi::cli
