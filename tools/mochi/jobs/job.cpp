#include "jobs/job.h"

#include "api/formats.h"
#include "jobs/output_verifier.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

bool is_flac(Container container) {
  return container == Container::kFlac || container == Container::kOggFlac;
}

}  // namespace

Job::Job(const Item& item, const JobContext& job_context)
    : item_(item), job_context_(job_context), context_{job_context.pool, job_context.md5} {
  outcome_.input = item.input;
  context_.note = [this](const std::string& note) { outcome_.notes.push_back(note); };
  if (job_context.options.on_damage != OnDamage::kStop) {
    context_.on_damage = [this](const Damage& damage) { note_damage(damage); };
  }
}

bool Job::step() {
  try {
    if (!reader_ && !(open_input() && open_output())) return false;
    if (move_audio()) return true;
    finish();
  } catch (...) {
    outcome_.kind = Outcome::Kind::kFailed;
    outcome_.error = current_error();
  }
  outcome_.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  return false;
}

std::optional<fs::path> Job::foresee_output(const Item& item, const JobContext& job_context) {
  try {
    Job job(item, job_context);
    if (!fs::is_regular_file(item.input)) return item.output;  // A pipe cannot be read twice.
    return job.open_input() ? job.outcome_.output : std::nullopt;
  } catch (const std::exception&) {
    return std::nullopt;  // The real job will fail in the same way, and say so.
  }
}

bool Job::would_take(const Item& item, const JobContext& job_context) {
  try {
    return !item.from_folder_scan || Job(item, job_context).open_input();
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
  outcome_.input_bytes = source_->size().value_or(0);
  reader_ = job_context_.recipe.open(input_.emplace(*source_), item_, context_);
  if (!reader_) {
    outcome_.kind = Outcome::Kind::kPassedOver;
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

bool Job::open_output() {
  if (!outcome_.output) return true;
  const fs::path& path = *outcome_.output;
  const JobOptions& options = job_context_.options;
  if (options.skip_existing && !is_standard_stream(path) && id_of(path)) {
    outcome_.kind = Outcome::Kind::kSkipped;
    outcome_.notes.clear();
    return false;
  }
  guard_inputs(path);
  if (item_.needs_folders) create_folders(path.parent_path());
  output_.emplace(path, options.force);
  if (options.deletion != Deletion::kNever &&
      !(output_->is_file() && source_->size() && !is_standard_stream(item_.input))) {
    throw Error(ErrorKind::kUsage,
                "an input is deleted only if it and its output are both named files");
  }
  if (options.copies_attributes && source_->size()) output_->copy_permissions(*source_);
  writer_ = product_.make_writer(*output_, reader_->description(), context_);
  return true;
}

void Job::guard_inputs(const fs::path& output) {
  const bool is_stream = is_standard_stream(output);
  const std::optional<FileId> id = is_stream ? standard_output().status().id : id_of(output);
  if (!id || !source_->size()) return;
  if (*id != source_->id()) {
    if (is_stream || !job_context_.options.force || !job_context_.is_input(*id, job_context_))
      return;
    throw Error(ErrorKind::kUsage,
                "its output, " + output.string() + ", is another input; choose a folder with -o");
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

bool Job::move_audio() {
  const Description& description = reader_->description();
  Pcm pcm =
      reader_->read(writer_ ? writer_->preferred_frames() : frames_per_piece(description.format));
  if (pcm.empty()) return false;
  outcome_.pcm_bytes += pcm.size();
  if (writer_) writer_->write(std::move(pcm));
  return true;
}

void Job::finish() {
  const JobOptions& options = job_context_.options;
  if (writer_) writer_->finish(reader_->description());
  if (!source_->size()) outcome_.input_bytes = input_->position();
  if (options.on_damage == OnDamage::kList && outcome_.damaged_places > 0) {
    throw Error(ErrorKind::kDamaged, "the file is damaged; 'mochi repair' keeps all that is sound");
  }
  if (options.notes_are_errors && !outcome_.notes.empty()) {
    throw Error(ErrorKind::kDamaged, "warnings count as errors");
  }
  if (!output_) return;
  outcome_.output_bytes = output_->size();

  const bool deletes = options.deletion != Deletion::kNever && !in_place_;
  const OutputVerifier verifier = {item_, job_context_, output_->draft(), product_.container};
  if (is_compressed(product_.container) && reader_->description().has_leftovers) {
    const std::string what =
        "it has parts that cannot all be carried over, such as ID3 or APE tags or unknown records";
    if (in_place_) throw Error(ErrorKind::kUnsupported, what + "; encode it to another name");
    context_.note(what);
  }
  if (in_place_ && outcome_.damaged_places > 0) {
    throw Error(ErrorKind::kUsage, "a damaged file is never replaced; choose another name with -o");
  }
  if (in_place_) verifier.require_same_contents();
  std::optional<Error> obstacle;
  if (deletes && outcome_.damaged_places > 0) {
    obstacle = Error(ErrorKind::kDamaged, "the audio could not be verified, so it was not deleted");
  } else if (deletes) {
    obstacle = verifier.obstacle_to_deletion(*reader_);
  }
  if (options.copies_attributes && source_->size()) output_->copy_times(source_->status());
  output_->commit(deletes || in_place_ ? OutputFile::Durability::kOnDisk
                                       : OutputFile::Durability::kCached);
  if (obstacle) throw Error(*obstacle);
  if (deletes) delete_unchanged(item_.input, source_->status());
}

void Job::note_damage(const Damage& damage) {
  if (outcome_.damaged_places++ < Outcome::kMostDamageListed) outcome_.damage.push_back(damage);
}

}  // namespace mochi::cli
