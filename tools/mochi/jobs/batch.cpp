#include "jobs/batch.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <list>
#include <map>
#include <mutex>

#include "api/instruction_set.h"
#include "api/session.h"
#include "platform/process.h"

namespace mochi::cli {
namespace {

/// Maps two names of one file to the same path, as far as that can be told before the file exists.
class NameResolver {
 public:
  fs::path operator()(const fs::path& path) {
    const auto [known, is_new] = folders_.try_emplace(path.parent_path());
    std::error_code ignored;
    if (is_new) {
      known->second =
          fs::weakly_canonical(fs::absolute(path.parent_path() / ".", ignored), ignored) / "";
    }
    return known->second / path.filename();
  }

 private:
  std::map<fs::path, fs::path> folders_;
};

/// Fails the items that would write the same file. An output's extension depends on the input's
/// contents, so items whose outputs have the same stem must be opened to find out.
void fail_shared_outputs(std::vector<Item>& items, const JobContext& job_context) {
  NameResolver resolve;
  std::map<fs::path, std::vector<Item*>> by_stem;
  for (Item& item : items) {
    if (!is_standard_stream(item.output)) by_stem[resolve(item.output)].push_back(&item);
  }
  for (const auto& [stem, rivals] : by_stem) {
    if (rivals.size() == 1) continue;
    std::map<fs::path, Item*> writers;
    for (Item* item : rivals) {
      const std::optional<fs::path> output = Job::foresee_output(*item, job_context);
      if (!output) continue;
      const auto [first, is_first] = writers.try_emplace(output->filename(), item);
      if (is_first) continue;
      item->failure = first->second->failure =
          Error(ErrorKind::kUsage, first->second->input.string() + " and " + item->input.string() +
                                       " would both be written to " + output->string() +
                                       "; rename one, or give them different folders with -o");
    }
  }
}

struct Spread {
  size_t drivers = 1;  ///< Threads that take files.
  size_t width = 1;  ///< Files that each takes in turns, so that their MD5s fill a vector's lanes.
};

/// As wide as the threads and the system's limit on open files allow.
Spread spread_for(size_t files, size_t threads) {
  constexpr size_t kHandlesPerJob = 2;
  constexpr size_t kHandlesPerDriver = 3;  // For the job that is reading its output back.
  constexpr size_t kHandlesPerRun = 4;     // For interrupts.
  if (files <= 1) return {};
  size_t drivers = std::min(files, threads);
  const size_t width = std::min<size_t>((files + drivers - 1) / drivers, kFilesHashedTogether);
  size_t handles = platform::spare_file_handles(
      kHandlesPerRun + drivers * (kHandlesPerDriver + width * kHandlesPerJob));
  handles -= std::min(handles, kHandlesPerRun);
  drivers = std::min(drivers, handles / (kHandlesPerDriver + kHandlesPerJob));
  if (drivers == 0) return {};
  return {drivers, std::min(width, (handles / drivers - kHandlesPerDriver) / kHandlesPerJob)};
}

size_t held_metadata_bytes(const std::list<Job>& jobs) {
  size_t held = 0;
  for (const Job& job : jobs) held += job.held_metadata_bytes();
  return held;
}

bool writes_standard_output(const std::vector<Item>& items) {
  return std::ranges::any_of(items,
                             [](const Item& item) { return is_standard_stream(item.output); });
}

class Batch {
 public:
  Batch(std::vector<Item> items, const Recipe& recipe, const BatchOptions& options)
      : items_(std::move(items)),
        recipe_(recipe),
        options_(options),
        console_(!options.report.quiet),
        report_(options.report, options.job.on_damage, console_),
        pool_(options.threads, scratch()) {}

  int run() {
    if (recipe_.writes && items_.size() > 1) {
      Md5Group md5(pool_);
      fail_shared_outputs(items_, job_context(md5));
    }
    const Spread spread =
        writes_standard_output(items_) ? Spread{} : spread_for(items_.size(), pool_.threads());
    if (console_.shows_progress()) measure_work();
    pool_.on_every_thread(static_cast<unsigned>(spread.drivers), [&] {
      try {
        drive(spread.width);
      } catch (...) {
        const std::lock_guard lock(breakdown_mutex_);
        breakdown_ = std::current_exception();
      }
    });
    if (breakdown_) std::rethrow_exception(breakdown_);
    const int status = report_.finish();
    // An interrupt that only ended a recording is no failure. One that cut the batch short is.
    if (next_item_ < items_.size()) platform::GracefulStop::obey_request();
    return status;
  }

 private:
  /// No ScratchMemory if the heap keeps its pages: that is faster, as each core reuses its own.
  ScratchMemory* scratch() { return platform::kHeapKeepsPages ? nullptr : &memory_; }

  JobContext job_context(Md5Group& md5) {
    return {recipe_, options_.job, pool_, md5, disk_, std::bind_front(&Batch::is_input, this)};
  }

  void drive(size_t width) {
    Md5Group md5(pool_);
    const JobContext shared = job_context(md5);
    std::list<Job> jobs;
    for (bool more = true; more || !jobs.empty();) {
      jobs.remove_if([&](Job& job) { return !advance(job); });
      while (more && jobs.size() < width && held_metadata_bytes(jobs) < Job::kMostHeldBytes) {
        const size_t index = platform::GracefulStop::is_requested() ? items_.size() : next_item_++;
        more = index < items_.size();
        if (more && !advance(jobs.emplace_back(items_[index], shared))) jobs.pop_back();
      }
    }
  }

  bool advance(Job& job) {
    const uint64_t before = job.bytes_read();
    const bool goes_on = job.step();
    const uint64_t after = goes_on ? job.bytes_read() : job.outcome().input_bytes;
    if (!goes_on) report_.add(job.outcome());
    console_.show_progress(bytes_done_ += after - before, bytes_in_all_);
    return goes_on;
  }

  void measure_work() {
    for (const Item& item : items_) {
      bytes_in_all_ += item.part_bytes.value_or(platform::size_of(item.input).value_or(0));
    }
  }

  /// Only a job that is about to replace a file calls this, so most batches never build `inputs_`.
  bool is_input(FileId id, const JobContext& shared) {
    std::call_once(inputs_known_, [this] {
      for (const Item& item : items_) {
        const std::optional<FileId> input = id_of(item.input);
        if (input && !(item.from_folder_scan && inputs_.contains(*input))) inputs_[*input] = &item;
      }
    });
    const auto known = inputs_.find(id);
    return known != inputs_.end() && Job::would_take(*known->second, shared);
  }

  std::vector<Item> items_;
  const Recipe& recipe_;
  const BatchOptions& options_;
  Console console_;
  Report report_;
  DiskChanges disk_;
  std::mutex breakdown_mutex_;
  std::exception_ptr breakdown_;  // What a driver could not even report, for lack of memory.
  std::atomic<size_t> next_item_ = 0;
  std::atomic<uint64_t> bytes_done_ = 0;
  uint64_t bytes_in_all_ = 0;
  std::once_flag inputs_known_;
  std::map<FileId, const Item*> inputs_;
  ScratchMemory memory_;
  const ScratchMemory::Scope scope_{scratch()};
  Pool pool_;
};

}  // namespace

void declare_threads(CommandLine& line, unsigned& threads, const std::string& help) {
  line.option(
      "-j,--threads", "N",
      [&threads](const std::string& text) {
        threads = static_cast<unsigned>(parse_number(text, 1, Session::kMaxThreads, "-j"));
      },
      help);
}

void BatchOptions::declare(CommandLine& line) {
  declare_threads(line, threads);
  line.flag("-q,--quiet", report.quiet, "Print only warnings and errors");
  line.flag("--json", report.json, "Report each file as a line of JSON on standard output");
}

void BatchOptions::declare_for_output(CommandLine& line) {
  line.flag("-f,--force", job.force, "Replace existing output");
  line.flag("--skip-existing", job.skip_existing,
            "Pass over inputs whose output exists, to resume");
}

int run_batch(std::vector<Item> items, const Recipe& recipe, const BatchOptions& options) {
  if (options.report.json && recipe.writes && writes_standard_output(items)) {
    throw Error(ErrorKind::kUsage, "--json and the audio cannot both go to standard output");
  }
  return Batch(std::move(items), recipe, options).run();
}

}  // namespace mochi::cli
