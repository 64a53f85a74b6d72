// What the jobs of a run have in common.
#pragma once

#include <functional>

#include "api/engine/read_back.h"
#include "jobs/disk_changes.h"
#include "jobs/recipe.h"

namespace mochi::cli {

/// What a job does about damage in a compressed input.
enum class OnDamage : uint8_t {
  kStop,
  kList,     ///< Goes on to find all of it, then fails.
  kSilence,  ///< Puts silence in its place, and succeeds.
};

struct JobOptions {
  bool force = false;
  bool skip_existing = false;
  bool copies_attributes = true;  ///< File times and permissions.
  bool notes_are_errors = false;
  Deletion deletion = Deletion::kNever;
  OnDamage on_damage = OnDamage::kStop;
};

/// All that the jobs of one thread share.
struct JobContext {
  const Recipe& recipe;
  const JobOptions& options;
  Pool& pool;
  Md5Group& md5;
  DiskChanges& disk;
  /// Whether a file is an input of any job.
  std::function<bool(FileId, const JobContext&)> is_input;

  void refuse_to_replace_input(const fs::path& output, FileId id) const {
    if (!is_input(id, *this)) return;
    throw Error(ErrorKind::kUsage,
                "its output, " + output.string() + ", is another input; choose a folder with -o");
  }

  /// A context that discards its notes.
  StreamContext stream_context(const Item& item) const {
    return {.pool = pool, .md5 = md5, .charset = item.charset};
  }
};

}  // namespace mochi::cli
