#include "jobs/retag.h"

#include "api/formats/formats.h"
#include "flac/header_edit.h"
#include "platform/edit_lock.h"
#include "system/output_file.h"

namespace mochi::cli {

void retag(const fs::path& path, InputFile& file, Input& input, const Metadata& metadata,
           const RetagOptions& options, StreamContext& context) {
  if (options.may_patch && !platform::obstacle_to_writing(path)) {
    if (const std::optional<flac::HeaderPatch> patch = flac::header_patch(input, metadata)) {
      return platform::patch_file(path, file.status(), patch->offset, patch->bytes);
    }
    input.seek(0);
  }
  OutputFile output(path, {.may_replace = true, .audience = platform::Audience::kOwner});
  copy_with_metadata(input, output, metadata);
  output.succeed(file, context.note);
  if (options.keeps_times) output.copy_times(file.status());
  output.commit(platform::Durability::kOnDisk);
}

}  // namespace mochi::cli
