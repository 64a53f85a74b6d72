#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "jobs/recipe.h"
#include "system/output_file.h"

namespace mochi::cli {

/// What the output must be shown to hold before the input is deleted.
enum class Deletion : uint8_t {
  kNever,
  kIfRestorable,  ///< The input's very bytes; or, if that is compressed, its audio and metadata.
  kIfSameAudio,
};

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

struct Outcome {
  enum class Kind : uint8_t { kDone, kFailed, kSkipped, kPassedOver };

  Kind kind = Kind::kDone;
  fs::path input;
  std::optional<fs::path> output;
  uint64_t input_bytes = 0;
  uint64_t output_bytes = 0;
  uint64_t pcm_bytes = 0;
  uint32_t rate = 0;
  bool is_compressed = true;  ///< The input, as far as is known.
  bool expands = false;       ///< The output is uncompressed.
  double seconds = 0;
  std::vector<std::string> notes;
  std::vector<Damage> damage;  ///< The first kMostDamageListed places.
  uint64_t damaged_places = 0;
  std::optional<Error> error;

  static constexpr size_t kMostDamageListed = 1000;
};

/// All that the jobs of one thread share.
struct JobContext {
  const Recipe& recipe;
  const JobOptions& options;
  Pool& pool;
  Md5Group& md5;
  /// Whether a file is an input of any job.
  std::function<bool(FileId, const JobContext&)> is_input;
};

/// One file's way from input to output, in steps, so that a thread can take several in turns.
class Job {
 public:
  Job(const Item& item, const JobContext& job_context);
  Job(const Job&) = delete;

  /// Returns false once the outcome is final. Never throws.
  bool step();
  const Outcome& outcome() const { return outcome_; }

  uint64_t bytes_read() const { return input_ ? input_->position() : 0; }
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
  bool open_output();
  void guard_inputs(const fs::path& output);
  bool move_audio();
  void finish();
  void note_damage(const Damage& damage);

  const Item& item_;
  const JobContext& job_context_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Outcome outcome_;
  StreamContext context_;
  Product product_;
  bool in_place_ = false;

  std::optional<InputFile> source_;
  std::optional<Input> input_;
  std::unique_ptr<AudioReader> reader_;
  std::optional<OutputFile> output_;
  std::unique_ptr<AudioWriter> writer_;
};

}  // namespace mochi::cli
