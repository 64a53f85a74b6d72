#pragma once

#include <mutex>

#include "jobs/job.h"
#include "system/console.h"

namespace mochi::cli {

struct ReportOptions {
  bool quiet = false;  ///< Only warnings and errors.
  bool no_warnings = false;
  bool json = false;  ///< On standard output, in place of the line for each file.
};

/// Tells the user what became of each file, and of them all.
class Report {
 public:
  Report(const ReportOptions& options, OnDamage on_damage, Console& console)
      : options_(options), on_damage_(on_damage), console_(console) {}

  /// Any thread may call this.
  void add(const Outcome& outcome);
  /// Returns the exit status.
  int finish();

 private:
  void tell(const Outcome& outcome);

  const ReportOptions options_;
  const OnDamage on_damage_;
  Console& console_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  Outcome total_;
  size_t done_ = 0;
  size_t failed_ = 0;
  size_t skipped_ = 0;
  int status_ = 0;
};

}  // namespace mochi::cli
