#include "jobs/retag.h"

#include "api/formats.h"
#include "flac/header_edit.h"
#include "jobs/disk_changes.h"

namespace mochi::cli {
namespace {

void apply_patch(const fs::path& path, const InputFile& file, const flac::HeaderPatch& patch) {
  platform::File target = platform::File::open_to_write(path, "it");
  const FileStatus now = target.status();
  if (now.id != file.id() || now.changed != file.status().changed) {
    throw Error(ErrorKind::kIo, "it changed while it was being read, so it was not edited");
  }
  target.write_at(patch.offset, patch.bytes);
  target.sync();
  target.close();
}

}  // namespace

void retag(const fs::path& path, InputFile& file, Input& input, const Metadata& metadata,
           const RetagOptions& options, StreamContext& context) {
  if (options.may_patch && !platform::obstacle_to_writing(path)) {
    if (const std::optional<flac::HeaderPatch> patch = flac::header_patch(input, metadata)) {
      return apply_patch(path, file, *patch);
    }
    input.seek(0);
  }
  OutputFile output(path, {.may_replace = true, .audience = platform::Audience::kOwner});
  copy_with_metadata(input, output, metadata);
  output.take_attributes_of_replaced(file, context.note);
  if (options.keeps_times) output.copy_times(file.status());
  // A run of its own: editing a file again, through a link, builds on the first edit.
  DiskChanges().commit_in_place_of(output, file);
}

}  // namespace mochi::cli
