#include "jobs/job.h"

#include "api/formats/formats.h"
#include "jobs/other_files.h"
#include "jobs/output_verifier.h"
#include "platform/edit_lock.h"
#include "recovery/protect.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

bool is_flac(Container container) {
  return container == Container::kFlac || container == Container::kOggFlac;
}

platform::Durability durability_if(bool is_only_copy) {
  return is_only_copy ? platform::Durability::kOnDisk : platform::Durability::kCached;
}

}  // namespace

Job::Job(const Item& item, const JobContext& job_context)
    : item_(item), job_context_(job_context), context_(job_context.stream_context(item)) {
  outcome_.input = item.input;
  outcome_.notes = item.notes;
  context_.note = [this](NoteCode, const std::string& note) { outcome_.notes.push_back(note); };
  if (job_context.options.on_damage != OnDamage::kStop) {
    context_.on_damage = [this](const Damage& damage) { note_damage(damage); };
  }
}

bool Job::step() {
  try {
    if (item_.is_empty_folder) {
      job_context_.disk.create_folders(item_.output, platform::Durability::kCached);
      outcome_.kind = Outcome::Kind::kPassedOver;
    } else if (reader_) {
      if (move_audio()) return true;
      finish();
    } else if (open_input() && open_output()) {
      return true;  // The files that take turns all open first, so that none is hashed alone.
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
  // A pipe may be waiting for another file's turn to end, and .mochi has no MD5 and large chunks.
  if (!source_->size() || (output_ && !output_->is_file()) ||
      reader_->container() == Container::kMochi || product_.container == Container::kMochi) {
    return kMostHeldBytes;
  }
  const Description& description = reader_->description();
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
  reader_ = job_context_.recipe.open(input_.emplace(*source_), item_, context_);
  if (!reader_) {
    pass_over();
    return false;
  }
  outcome_.rate = reader_->description().format.rate;
  if (job_context_.recipe.plan) {
    product_ = job_context_.recipe.plan(*reader_, item_, context_);
    outcome_.output = item_.output_with(product_.extension);
    outcome_.expands = !is_compressed(product_.container);
  }
  outcome_.is_compressed = is_compressed(reader_->container());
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
  if (!copy_other_file(item_, *source_, outcome_.output.value(), job_context_, context_)) skip();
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
  if (!product_.copy) writer_ = product_.make_writer(*output_, reader_->description(), context_);
  return true;
}

Wholeness Job::judge_existing(const fs::path& output) const {
  if (!platform::is_file(output) || id_of(output) == source_->id()) return Wholeness::kWhole;
  StreamContext unheard = job_context_.stream_context(item_);
  std::optional<SecondReading> again;
  try {
    if (!is_compressed(product_.container) && source_->size() && !is_standard_stream(item_.input)) {
      again.emplace(item_, job_context_);
    }
    return judge_output(output, product_, again ? again->reader.get() : nullptr, unheard);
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
  const Container from = reader_->container();
  in_place_ =
      !is_stream && (is_flac(from) ? is_flac(product_.container)
                                   : from == Container::kMochi && from == product_.container);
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
  const bool is_recording = !source_->size() && !reader_->description().expected_frames();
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
  if (in_place_) {
    output_->succeed(*source_, context_.note);
  } else if (copies_permissions) {
    output_->copy_permissions(*source_);
  }
  context_.is_live = is_recording;
  // Audio on its way to a player has nothing to finish.
  if (is_recording && (output_->can_rewrite() || is_compressed(product_.container))) {
    source_->end_on_interrupt();
  }
}

bool Job::move_audio() {
  if (platform::GracefulStop::is_requested() && !source_->is_interrupted()) {
    throw Error(ErrorKind::kIo, "interrupted");
  }
  if (product_.copy) {
    const Description& description = reader_->description();
    outcome_.pcm_bytes =
        description.expected_frames().value_or(0) * description.format.frame_bytes();
    product_.copy(*input_, *output_, context_);
    return false;
  }
  Pcm pcm = read_audio();
  if (pcm.empty()) return false;
  outcome_.pcm_bytes += pcm.size();
  if (writer_) writer_->write(std::move(pcm));
  return true;
}

Pcm Job::read_audio() {
  try {
    return reader_->read(writer_ ? writer_->preferred_frames()
                                 : frames_per_piece(reader_->description().format));
  } catch (const Error& error) {
    if (source_->is_interrupted() && error.kind() == ErrorKind::kDamaged) {
      context_.note(NoteCode::kLostAudio,
                    "the interrupt cut the input within a frame, which was dropped");
      return {};
    }
    // The partial file of a recording gets all the audio that did arrive.
    if (context_.is_live && output_->is_file()) writer_->finish(reader_->description());
    throw;
  }
}

void Job::finish() {
  const JobOptions& options = job_context_.options;
  if (writer_) writer_->finish(reader_->description());
  if (!source_->size()) outcome_.input_bytes = input_->position();
  if (job_context_.recipe.conclude) {
    job_context_.recipe.conclude(*input_, outcome_.damaged_places > 0, context_);
  }
  if (options.on_damage == OnDamage::kList && outcome_.damaged_places > 0) {
    throw Error(ErrorKind::kDamaged, "the file is damaged; 'mochi repair' keeps all that is sound");
  }
  if (options.notes_are_errors && !outcome_.notes.empty()) {
    throw Error(ErrorKind::kDamaged, "warnings count as errors");
  }
  if (!output_) return;
  if (existing_ && !supersedes_existing()) return skip();
  if (writer_ && is_compressed(product_.container) && reader_->description().has_recovery_data) {
    renew_recovery_data();
  }
  outcome_.output_bytes = output_->size();
  if (in_place_ && product_.must_shrink && outcome_.output_bytes >= outcome_.input_bytes) {
    outcome_.kind = Outcome::Kind::kKept;
    outcome_.output_bytes = outcome_.input_bytes;
    return;
  }
  commit();
  outcome_.is_replaced = in_place_;
}

/// It is made from the finished file, so the draft gives way to a second one.
void Job::renew_recovery_data() {
  const std::optional<recovery::Summary> old = recovery::summarize(*input_);
  if (!old || !output_->is_file() || product_.container == Container::kOggFlac) {
    return context_.note(NoteCode::kLostRecoveryData, recovery::kNotCarriedOverNote);
  }
  InputFile draft(output_->draft());
  Input unprotected(draft);
  const fs::path path = output_->path();
  writer_.reset();
  begin_output(path);
  recovery::protect_unchecked(unprotected, *output_, old->layout.percent, context_);
}

/// Without -f, only a file that holds nothing which the new one lacks is replaced.
bool Job::supersedes_existing() {
  const std::string name = output_->path().string();
  const bool is_broken = existing_ == Wholeness::kBroken;
  if ((is_broken && job_context_.options.force) ||
      is_remnant_of(output_->path(), output_->draft())) {
    context_.note(NoteCode::kAdvice, name + " was incomplete, and is written again");
    return true;
  }
  if (!is_broken && !context_.is_live) return false;
  throw Error(ErrorKind::kUsage, name + " exists, but is not whole; use -f to replace it");
}

void Job::commit() {
  const JobOptions& options = job_context_.options;
  const bool deletes = options.deletion != Deletion::kNever && !in_place_;
  const OutputVerifier verifier = {item_, job_context_, output_->draft(), product_.container};
  if (!product_.copy && is_compressed(product_.container) && reader_->description().has_leftovers) {
    const std::string what =
        "it has parts that cannot all be carried over, such as ID3 or APE tags or unknown records";
    if (in_place_) throw Error(ErrorKind::kUnsupported, what + "; encode it to another name");
    context_.note(NoteCode::kLostMetadata, what);
  }
  if (in_place_ && outcome_.damaged_places > 0) {
    throw Error(ErrorKind::kUsage, "a damaged file is never replaced; choose another name with -o");
  }
  if (in_place_ && !product_.copy) verifier.require_same_contents();
  std::optional<Error> obstacle;
  if (deletes && outcome_.damaged_places > 0) {
    obstacle = Error(ErrorKind::kDamaged, "the audio could not be verified, so it was not deleted");
  } else if (deletes) {
    obstacle = verifier.obstacle_to_deletion(*reader_);
  }
  if (options.copies_attributes && source_->size()) output_->copy_times(source_->status());
  job_context_.disk.commit(*output_, durability_if(in_place_ || deletes || context_.is_live));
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

void Job::note_damage(const Damage& damage) {
  if (outcome_.damaged_places++ < Outcome::kMostDamageListed) outcome_.damage.push_back(damage);
}

}  // namespace mochi::cli
