#include "jobs/report.h"

#include <fmt/format.h>

#include "report/quotient.h"
#include "report/words.h"
#include "system/json.h"

namespace mochi::cli {
namespace {

/// Uncompressed over compressed, whichever way the file went.
double ratio_of(const Outcome& outcome) {
  return outcome.expands ? quotient(outcome.output_bytes, outcome.input_bytes)
                         : quotient(outcome.input_bytes, outcome.output_bytes);
}

std::string verdict(const Outcome& outcome) { return outcome.output ? "" : "ok, "; }

/// The speed is that of the uncompressed audio.
std::string figures(const Outcome& outcome) {
  const double speed =
      static_cast<double>(outcome.pcm_bytes) / 1e6 / std::max(outcome.seconds, 1e-6);
  if (!outcome.output) {
    return fmt::format("{}, ratio {:.3f}, {:.0f} MB/s", size_text(outcome.input_bytes),
                       quotient(outcome.pcm_bytes, outcome.input_bytes), speed);
  }
  return fmt::format("{} -> {} ({:.1f}%), ratio {:.3f}, {:.{}f} MB/s",
                     size_text(outcome.input_bytes), size_text(outcome.output_bytes),
                     100 * quotient(outcome.output_bytes, outcome.input_bytes), ratio_of(outcome),
                     speed, speed < 10 ? 1 : 0);
}

std::string result_text(const Outcome& outcome) {
  switch (outcome.kind) {
    case Outcome::Kind::kSkipped:
      return outcome.output ? "exists, skipped" : "needs no change, skipped";
    case Outcome::Kind::kCopied: return "copied";
    case Outcome::Kind::kKept:
      return outcome.keeps_input ? "kept as it was, since the new encoding is no smaller"
                                 : "kept as it was, since nothing would change";
    default: return verdict(outcome) + figures(outcome);
  }
}

Json to_json(const Error& error) {
  Json json = {{"message", error.what()}};
  if (error.position().byte) json["byte"] = *error.position().byte;
  if (error.position().frame) json["sample"] = *error.position().frame;
  return json;
}

Json to_json(const Outcome& outcome) {
  const bool is_done = !outcome.error && outcome.kind != Outcome::Kind::kSkipped;
  Json json = {{"file", outcome.input.string()},
               {"status", is_done         ? "ok"
                          : outcome.error ? "failed"
                                          : "skipped"},
               {"exit_status", outcome.error ? static_cast<int>(outcome.error->kind()) : 0},
               {"input_bytes", outcome.input_bytes}};
  if (outcome.output) json["output"] = outcome.output->string();
  if (outcome.output && is_done) {
    json["output_bytes"] = outcome.output_bytes;
    json["ratio"] = ratio_of(outcome);
    if (outcome.kind == Outcome::Kind::kCopied) json["copied"] = true;
    if (outcome.kind == Outcome::Kind::kKept) json["kept"] = true;
  }
  json["seconds"] = outcome.seconds;
  json["warnings"] = Json::array();
  for (const Note& note : outcome.notes) json["warnings"].push_back(note.text);
  for (const Damage& damage : outcome.damage) {
    Json place = to_json(damage.error);
    if (outcome.output && is_done) {
      place["restored"] = damage.is_restored;
      place["silenced_samples"] = damage.silenced_frames;
    }
    json["damage"].push_back(place);
  }
  if (outcome.partial) json["partial"] = outcome.partial->string();
  if (outcome.error) json["error"] = to_json(*outcome.error);
  return json;
}

std::string remedy(const Damage& damage, uint32_t rate) {
  if (damage.is_restored) return "; restored exactly";
  if (damage.silenced_frames == 0) return "; passed over";
  return fmt::format(
      "; silenced {} samples, up to {}", damage.silenced_frames,
      time_text(damage.error.position().frame.value_or(0) + damage.silenced_frames, rate));
}

}  // namespace

Report::Report(const ReportOptions& options, OnDamage on_damage, Console& console)
    : options_(options), on_damage_(on_damage), console_(console) {
  for (const fs::path& folder : options.tested_folders) idle_folders_.insert(folder / "");
}

void Report::add(const Outcome& outcome) {
  const std::lock_guard lock(mutex_);
  tell(outcome);
  if (outcome.kind != Outcome::Kind::kPassedOver) note_work_in(outcome.input);
  if (outcome.error) status_ = std::max(status_, static_cast<int>(outcome.error->kind()));
  ++counts_[outcome.kind];
  left_out_ += outcome.is_left_out ? 1 : 0;
  if (options_.tells_savings && (outcome.is_replaced || outcome.kind == Outcome::Kind::kKept)) {
    saved_bytes_ =
        saved_bytes_.value_or(0) + static_cast<int64_t>(outcome.input_bytes - outcome.output_bytes);
  }
  if (outcome.kind == Outcome::Kind::kDone) {
    total_.output = outcome.output;
    total_.expands = outcome.expands;
    total_.input_bytes += outcome.input_bytes;
    total_.output_bytes += outcome.output_bytes;
    total_.pcm_bytes += outcome.pcm_bytes;
  }
  if (!options_.json || outcome.kind == Outcome::Kind::kPassedOver) return;
  try {
    print(json_line(to_json(outcome)));
  } catch (const Error& error) {
    if (std::exchange(status_, static_cast<int>(error.kind())) != status_) {
      console_.say(error.what());
    }
  }
}

void Report::note_work_in(fs::path path) {
  for (; !idle_folders_.empty(); path = path.parent_path()) {
    idle_folders_.erase(path / "");
    if (!path.has_relative_path()) break;
  }
}

void Report::tell(const Outcome& outcome) {
  const std::string name =
      is_standard_stream(outcome.input) ? "standard input" : outcome.input.string();
  for (const Note& note : outcome.notes) {
    if (!options_.no_warnings) {
      console_.say(fmt::format("{}: warning: {}", name, note_text(note.text)));
    }
  }
  for (const Damage& damage : outcome.damage) {
    console_.say(fmt::format(
        "{}: {}{}", name, error_text(damage.error, outcome.rate),
        on_damage_ == OnDamage::kSilence && !outcome.error ? remedy(damage, outcome.rate) : ""));
  }
  if (outcome.damaged_places > outcome.damage.size()) {
    console_.say(fmt::format("{}: and {} more places", name,
                             outcome.damaged_places - outcome.damage.size()));
  }
  if (outcome.error) {
    // An error with a position in time has sound audio before it, which `repair` can save.
    const bool repairable = outcome.is_compressed && outcome.error->kind() == ErrorKind::kDamaged &&
                            outcome.error->position().frame;
    console_.say(fmt::format("{}: error: {}{}", name, error_text(*outcome.error, outcome.rate),
                             repairable ? "; 'mochi repair' keeps all that is sound" : ""));
    if (outcome.partial) {
      console_.say(fmt::format("{}: what was recorded is in {}", name, outcome.partial->string()));
    }
  } else if (!options_.quiet && !options_.json && outcome.kind != Outcome::Kind::kPassedOver) {
    const std::string arrow = outcome.output ? " -> " + outcome.output->string() : "";
    console_.say(fmt::format("{}{}: {}", name, arrow, result_text(outcome)));
  }
}

int Report::finish() {
  for (const fs::path& folder : idle_folders_) {
    console_.say(folder.string() + ": warning: there is nothing to test in this folder");
  }
  if (options_.quiet) return status_;
  tell_total();
  if (left_out_ > 0) {
    console_.say(fmt::format("left out {}; --copy-others copies {}",
                             counted(left_out_, "other file"), left_out_ == 1 ? "it" : "them"));
  }
  return status_;
}

void Report::tell_total() {
  using enum Outcome::Kind;
  size_t files = counts_[kDone];
  std::string others;
  for (const auto& [kind, word] : {std::pair{kFailed, "failed"},
                                   {kSkipped, "skipped"},
                                   {kKept, "kept"},
                                   {kCopied, "copied"}}) {
    files += counts_[kind];
    if (counts_[kind] > 0) others += fmt::format(", {} {}", counts_[kind], word);
  }
  if (files == 0 && idle_folders_.empty()) console_.say("found no files to work on");
  if (files == 0 || (files == 1 && !saved_bytes_)) return;
  total_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  std::string line =
      fmt::format("total: {} of {}{}", counts_[kDone], counted(files, "file"), others);
  if (counts_[kDone] > 0) {
    line += ": " + (counts_[kFailed] == 0 ? verdict(total_) : "") + figures(total_);
  }
  if (saved_bytes_) {
    line += (*saved_bytes_ < 0 ? "; grew by " : "; saved ") + size_text(std::abs(*saved_bytes_));
  }
  console_.say(line);
}

}  // namespace mochi::cli
