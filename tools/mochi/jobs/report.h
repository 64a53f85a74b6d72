#pragma once

#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "jobs/job.h"
#include "system/console.h"

namespace mochi::cli {

struct ReportOptions {
  bool quiet = false;  ///< Only warnings and errors.
  bool no_warnings = false;
  bool json = false;  ///< On standard output, in place of the line for each file.
  /// Folders that get a warning if no file in them is taken: one may be a disk that is not mounted.
  std::vector<fs::path> tested_folders{};
  bool tells_savings = false;  ///< On the files that are replaced by their outputs.
};

/// Tells the user what became of each file, and of them all.
class Report {
 public:
  Report(const ReportOptions& options, OnDamage on_damage, Console& console);

  /// Any thread may call this.
  void add(const Outcome& outcome);
  /// Returns the exit status.
  int finish();

 private:
  void tell(const Outcome& outcome);
  void tell_total();
  void note_work_in(fs::path path);

  const ReportOptions options_;
  const OnDamage on_damage_;
  Console& console_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::set<fs::path> idle_folders_;
  Outcome total_;
  std::map<Outcome::Kind, size_t> counts_;
  size_t left_out_ = 0;
  /// Set once a file was, or might have been, replaced.
  std::optional<int64_t> saved_bytes_;
  int status_ = 0;
};

}  // namespace mochi::cli
