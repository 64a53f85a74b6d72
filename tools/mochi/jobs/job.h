#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "api/engine/wholeness.h"
#include "jobs/job_context.h"
#include "jobs/stoppable_input.h"

namespace mochi::cli {

/// What became of a file, for the report.
struct Outcome : TranscodeResult {
  enum class Kind : uint8_t {
    kDone,
    kFailed,
    kSkipped,
    kPassedOver,
    kCopied,  ///< Into a mirror, as it is.
    kKept,    ///< What would have taken its place was no smaller, or the same.
  };

  Kind kind = Kind::kDone;
  fs::path input;
  std::optional<fs::path> output;
  uint64_t input_bytes = 0;
  uint64_t output_bytes = 0;
  uint32_t rate = 0;
  bool is_compressed = true;  ///< The input, as far as is known.
  bool expands = false;       ///< The output is uncompressed.
  bool is_replaced = false;   ///< The input, by the output.
  bool is_left_out = false;   ///< It was passed over, and a mirror lacks it.
  double seconds = 0;
  std::optional<Error> error;
  std::optional<fs::path> partial;  ///< What a recording that failed has left.
};

/// Runs a Transcode from one named file to another, and guards both against loss. It works in
/// steps, so that a thread can take several jobs in turns.
class Job {
 public:
  Job(const Item& item, const JobContext& job_context);
  Job(const Job&) = delete;

  /// Returns false once the outcome is final. Throws only if there is not even the memory to
  /// say what went wrong.
  bool step();
  const Outcome& outcome() const { return outcome_; }

  uint64_t bytes_read() const {
    return item_.part_bytes ? outcome_.pcm_bytes : input_ ? input_->position() : 0;
  }
  /// The bytes of metadata that a job holds once it is under way, which limit how many a thread
  /// takes in turns. One that should run alone gives kMostHeldBytes.
  size_t held_metadata_bytes() const;
  static constexpr size_t kMostHeldBytes = size_t{4} << 20;

  /// Whether a job would not pass the item over.
  static bool would_take(const Item& item, const JobContext& job_context);
  /// The name that a job would write, if it would get so far.
  static std::optional<fs::path> foresee_output(const Item& item, const JobContext& job_context);

 private:
  bool open_input();
  void pass_over();
  void copy_input();
  bool open_output();
  Wholeness judge_existing(const fs::path& output) const;
  void guard_inputs(const fs::path& output);
  void begin_output(const fs::path& path);
  bool move_audio();
  void finish();
  bool supersedes_existing();
  bool changes_input();
  void commit();
  void skip();
  void fail();
  const Target& target() const { return transcode_->request().target.value(); }
  template <class Look>
  auto read_back(Look look);

  const Item& item_;
  const JobContext& job_context_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Outcome outcome_;
  StreamContext context_;
  bool in_place_ = false;
  /// Set if --skip-existing found an output that is not clearly whole.
  std::optional<Wholeness> existing_;

  std::optional<StoppableInput> source_;
  std::optional<Input> input_;
  std::optional<OutputFile> output_;
  std::unique_ptr<Transcode> transcode_;
};

}  // namespace mochi::cli
