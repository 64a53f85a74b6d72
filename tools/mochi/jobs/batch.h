#pragma once

#include <vector>

#include "jobs/job.h"
#include "jobs/report.h"

namespace mochi::cli {

struct BatchOptions {
  unsigned threads = 0;
  JobOptions job;
  ReportOptions report;

  /// -j, -q and --json.
  void declare(CommandLine& line);
  /// -f and --skip-existing.
  void declare_for_output(CommandLine& line);
};

/// Declares -j. Scripts pass it to every verb, so one without threads takes it too, with no `help`.
void declare_threads(CommandLine& line, unsigned& threads,
                     const std::string& help = "Use N threads (default: the cores available)");

/// Runs a job for every item on one pool of threads, and returns the highest exit status. Items
/// that write to standard output go one after another.
int run_batch(std::vector<Item> items, const Recipe& recipe, const BatchOptions& options);

}  // namespace mochi::cli
