// The files of a mirror that the verb does not take: covers, logs and the like.
#pragma once

#include "jobs/job_context.h"

namespace mochi::cli {

/// Copies a file to `path`, with its times and permissions. Returns false if it skipped
/// a copy that exists.
bool copy_other_file(InputFile& file, const fs::path& path, const JobContext& job_context,
                     StreamContext& context);

}  // namespace mochi::cli
