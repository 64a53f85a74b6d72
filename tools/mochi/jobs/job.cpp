#include "jobs/job.h"

#include "jobs/other_files.h"
#include "platform/edit_lock.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

/// A named file, opened afresh.
struct OpenFile {
  explicit OpenFile(const fs::path& path) : file(path) {}

  InputFile file;
  Input input{file};
};

platform::Durability durability_if(bool is_only_copy) {
  return is_only_copy ? platform::Durability::kOnDisk : platform::Durability::kCached;
}

}  // namespace

Job::Job(const Item& item, const JobContext& job_context)
    : item_(item), job_context_(job_context), context_(job_context.stream_context(item)) {
  outcome_.input = item.input;
  outcome_.notes = item.notes;
  if (job_context.options.on_damage != OnDamage::kStop) context_.on_damage = [](const Damage&) {};
  record_in(outcome_, context_);
}

bool Job::step() {
  try {
    if (item_.is_empty_folder) {
      job_context_.disk.create_folders(item_.output, platform::Durability::kCached);
      outcome_.kind = Outcome::Kind::kPassedOver;
    } else if (transcode_) {
      if (move_audio()) return true;
      finish();
    } else if (open_input() && open_output()) {
      return true;  // Yield, so that all of this thread's files are open before hashing starts.
    } else if (outcome_.kind == Outcome::Kind::kCopied) {
      copy_input();
    }
  } catch (...) {
    fail();
  }
  outcome_.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  return false;
}

std::optional<fs::path> Job::foresee_output(const Item& item, const JobContext& job_context) {
  try {
    Job job(item, job_context);
    if (!platform::is_file(item.input)) return item.output;  // A pipe cannot be read twice.
    job.open_input();
    return job.outcome_.output;
  } catch (const std::exception&) {
    return std::nullopt;  // The real job will fail in the same way, and say so.
  }
}

bool Job::would_take(const Item& item, const JobContext& job_context) {
  try {
    return !item.from_folder_scan || item.if_other == IfOther::kCopy ||
           Job(item, job_context).open_input();
  } catch (const std::exception&) {
    return true;  // A damaged input is an input all the same.
  }
}

size_t Job::held_metadata_bytes() const {
  // Some jobs run alone. A pipe's other end may be waiting for another file to finish; and .mochi
  // has large chunks, and no MD5 that would gain from company.
  if (!source_->size() || transcode_->reader().container() == Container::kMochi ||
      (output_ && (!output_->is_file() || target().format->container == Container::kMochi))) {
    return kMostHeldBytes;
  }
  const Description& description = transcode_->reader().description();
  size_t bytes = description.envelope
                     ? description.envelope->head.size() + description.envelope->tail.size()
                     : 0;
  for (const std::string& tag : description.metadata.tags) bytes += tag.size() + 1;
  for (const Block& block : description.metadata.blocks) bytes += block.body.size() + sizeof(Block);
  return bytes;
}

bool Job::open_input() {
  if (item_.failure) throw Error(*item_.failure);
  source_.emplace(item_.input);
  if (context_.on_damage) {
    source_->read_past_bad_sectors([this](const Error& error) { context_.on_damage({error}); });
  }
  outcome_.input_bytes = item_.part_bytes.value_or(source_->size().value_or(0));
  const Recipe& recipe = job_context_.recipe;
  std::unique_ptr<AudioReader> reader = recipe.open(input_.emplace(*source_), item_, context_);
  if (!reader) {
    pass_over();
    return false;
  }
  if (recipe.skips && recipe.skips(*input_)) {
    skip();
    return false;
  }
  outcome_.rate = reader->description().format.rate;
  TranscodeRequest request =
      recipe.plan ? recipe.plan(*reader, item_, context_) : TranscodeRequest();
  if (request.target) {
    outcome_.output = item_.output_with(request.target->format->extension());
    outcome_.expands = !request.target->is_compressed();
  }
  outcome_.is_compressed = is_compressed(reader->container());
  transcode_ = std::make_unique<Transcode>(*input_, std::move(reader), std::move(request), context_,
                                           outcome_);
  return true;
}

void Job::pass_over() {
  outcome_.kind = Outcome::Kind::kPassedOver;
  if (item_.if_other == IfOther::kIgnore) return;
  const fs::path copy = item_.output.parent_path() / item_.input.filename();
  if (id_of(copy) == source_->id()) return;
  outcome_.is_left_out = item_.if_other == IfOther::kCount;
  if (outcome_.is_left_out) return;
  outcome_.kind = Outcome::Kind::kCopied;
  outcome_.output = copy;
  outcome_.notes.clear();  // They say why it is passed over.
}

void Job::copy_input() {
  if (!copy_other_file(*source_, outcome_.output.value(), job_context_, context_)) skip();
  outcome_.output_bytes = outcome_.input_bytes;
}

bool Job::open_output() {
  if (!outcome_.output) return true;
  const fs::path& path = *outcome_.output;
  if (job_context_.options.skip_existing && !is_standard_stream(path) && id_of(path)) {
    job_context_.disk.require_unwritten(path);
    existing_ = judge_existing(path);
    if (existing_ == Wholeness::kWhole) {
      skip();
      return false;
    }
  }
  guard_inputs(path);
  begin_output(path);
  using enum Transcode::Destination;
  transcode_->start(*output_, !output_->is_file() ? kStream : in_place_ ? kInput : kDraft);
  return true;
}

Wholeness Job::judge_existing(const fs::path& output) const {
  if (!platform::is_file(output) || id_of(output) == source_->id()) return Wholeness::kWhole;
  StreamContext quiet = context_.silenced();
  try {
    std::optional<OpenFile> again;
    std::unique_ptr<AudioReader> spare;
    if (!target().is_compressed() && source_->size() && !is_standard_stream(item_.input)) {
      spare = job_context_.recipe.open(again.emplace(item_.input).input, item_, quiet);
    }
    OpenFile existing(output);
    return judge_output(existing.input, *transcode_, spare.get(), quiet);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kIo) throw;
    return Wholeness::kDoubtful;  // If the input is at fault, the job will say so.
  }
}

void Job::guard_inputs(const fs::path& output) {
  const bool is_stream = is_standard_stream(output);
  const std::optional<FileId> id = is_stream ? standard_output().status().id : id_of(output);
  if (!id || !source_->size()) return;
  if (*id != source_->id()) {
    const bool may_replace = job_context_.options.force || existing_;
    if (!is_stream && may_replace) job_context_.refuse_to_replace_input(output, *id);
    return;
  }
  const Codec& codec = target().format->codec;
  in_place_ = !is_stream && codec.is_compressed &&
              &codec == &format_of(transcode_->reader().container()).codec;
  if (!in_place_) {
    throw Error(ErrorKind::kUsage,
                "the output would replace this input; choose another name with -o");
  }
}

void Job::begin_output(const fs::path& path) {
  const JobOptions& options = job_context_.options;
  const bool may_delete = options.deletion != Deletion::kNever;
  if (item_.needs_folders) {
    job_context_.disk.create_folders(path.parent_path(), durability_if(may_delete));
  }
  const bool is_recording =
      !source_->size() && !transcode_->reader().description().expected_frames();
  const bool copies_permissions = in_place_ || (options.copies_attributes && source_->size());
  output_.emplace(
      path, platform::OutputOptions{.may_replace = options.force || existing_,
                                    .audience = copies_permissions ? platform::Audience::kOwner
                                                                   : platform::Audience::kUsual,
                                    .keeps_partial = is_recording});
  if (may_delete && !(output_->is_file() && source_->size() && !is_standard_stream(item_.input))) {
    throw Error(ErrorKind::kUsage,
                "an input is deleted only if it and its output are both named files");
  }
  if (copies_permissions && !in_place_) output_->copy_permissions(*source_);
  context_.is_live = is_recording;
  // Uncompressed audio into a pipe, as for a player, needs no finishing, so Ctrl-C just ends it.
  if (is_recording && (output_->can_rewrite() || target().is_compressed())) {
    source_->end_on_interrupt();
  }
}

bool Job::move_audio() {
  if (platform::GracefulStop::is_requested() && !source_->is_interrupted()) {
    throw Error(ErrorKind::kIo, "interrupted");
  }
  try {
    return transcode_->step();
  } catch (const Error& error) {
    if (!source_->is_interrupted() || error.kind() != ErrorKind::kDamaged) throw;
    context_.note(NoteCode::kLostAudio,
                  "the interrupt cut the input within a frame, which was dropped");
    return false;
  }
}

/// Calls `look` with the draft and the input, both opened afresh.
template <class Look>
auto Job::read_back(Look look) {
  OpenFile output(output_->draft());
  OpenFile original(item_.input);
  const auto open = [this](Input& input, StreamContext& context) {
    return job_context_.recipe.open(input, item_, context);
  };
  return look(ReadBack{*transcode_, output.input, original.input, open, context_.silenced()});
}

void Job::finish() {
  const JobOptions& options = job_context_.options;
  transcode_->finish();
  if (!source_->size()) outcome_.input_bytes = input_->position();
  if (job_context_.recipe.conclude) {
    job_context_.recipe.conclude(*input_, item_, outcome_, context_);
  }
  if (options.on_damage == OnDamage::kList && outcome_.damaged_places > 0) {
    throw Error(ErrorKind::kDamaged, "the file is damaged; 'mochi repair' keeps all that is sound");
  }
  while (transcode_->has_next_pass()) {
    OpenFile draft(output_->draft());
    transcode_->next_pass(draft.input, [this]() -> Sink& {
      begin_output(fs::path(output_->path()));
      return *output_;
    });
  }
  if (options.notes_are_errors && !outcome_.notes.empty()) {
    throw Error(ErrorKind::kDamaged, "warnings count as errors");
  }
  if (!output_) return;
  source_->require_unchanged();
  if (existing_ && !supersedes_existing()) return skip();
  outcome_.output_bytes = output_->size();
  if (!in_place_ || changes_input()) return commit();
  outcome_.kind = Outcome::Kind::kKept;
  outcome_.output_bytes = outcome_.input_bytes;
}

/// Without -f, only a file that holds nothing which the new one lacks is replaced.
bool Job::supersedes_existing() {
  const std::string name = output_->path().string();
  const bool is_broken = existing_ == Wholeness::kBroken;
  OpenFile old(output_->path());
  OpenFile fresh(output_->draft());
  if ((is_broken && job_context_.options.force) || is_remnant_of(old.input, fresh.input)) {
    context_.note(NoteCode::kAdvice, name + " was incomplete, and is written again");
    return true;
  }
  if (!is_broken && !context_.is_live) return false;
  throw Error(ErrorKind::kUsage, name + " exists, but is not whole; use -f to replace it");
}

bool Job::changes_input() {
  return !outcome_.keeps_input && !read_back([](ReadBack files) { return files.is_identical(); });
}

void Job::commit() {
  const JobOptions& options = job_context_.options;
  const bool deletes = options.deletion != Deletion::kNever && !in_place_;
  std::optional<Error> obstacle;
  if (deletes) {
    obstacle =
        read_back([&](ReadBack files) { return files.obstacle_to_deletion(options.deletion); });
  } else if (in_place_) {
    read_back([](ReadBack files) { files.require_fit_to_replace(); });
    output_->succeed(*source_, context_.note);
  }
  if (options.copies_attributes && source_->size()) output_->copy_times(source_->status());
  job_context_.disk.commit(*output_, durability_if(in_place_ || deletes || context_.is_live));
  outcome_.is_replaced = in_place_;
  if (obstacle) throw Error(*obstacle);
  if (deletes) platform::remove_file(item_.input, source_->status());
}

void Job::skip() {
  outcome_.kind = Outcome::Kind::kSkipped;
  outcome_.notes.clear();
  outcome_.damage.clear();
  outcome_.damaged_places = 0;
}

void Job::fail() {
  outcome_.kind = Outcome::Kind::kFailed;
  outcome_.error = current_error();
  if (output_ && output_->leaves_partial()) outcome_.partial = output_->draft();
}

}  // namespace mochi::cli
