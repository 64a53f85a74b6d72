#include "api/engine/heal.h"

#include <algorithm>
#include <utility>

#include "api/formats/facts.h"
#include "audio/edits.h"
#include "containers/containers.h"
#include "containers/envelope/true_sizes.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"
#include "recovery/protect.h"

namespace mochi {
namespace {

/// While this lives, it collects the damage that would go to the context: the unreadable sectors
/// that the input's Source reports.
class HeldDamage {
 public:
  explicit HeldDamage(StreamContext& context)
      : context_(context),
        on_damage_(std::exchange(context.on_damage,
                                 [this](const Damage& damage) { places.push_back(damage); })) {}
  HeldDamage(const HeldDamage&) = delete;
  ~HeldDamage() { context_.on_damage = std::move(on_damage_); }

  std::vector<Damage> places;

 private:
  StreamContext& context_;
  std::function<void(const Damage&)> on_damage_;
};

}  // namespace

Repair::Repair(Input& input, StreamContext& context, Demand demand) {
  Input& file = input.size() ? input : spool_.emplace(input).input();
  std::vector<Damage> places;
  {
    HeldDamage held(context);
    if (!open_recording(file, context)) {
      healing_ = std::make_unique<recovery::HealedFile>(file, context);
    }
    places = std::move(held.places);
  }
  if (healing_) {
    for (Damage& place : places) {
      place.is_restored = healing_->vouches_for(place.error.position().byte.value_or(0));
    }
    for (const Error& error : healing_->restored()) places.push_back({error, 0, true});
    for (const Error& error : healing_->losses()) places.push_back({error});
  } else if (const Description& found = reader_->description(); found.is_cut_short) {
    places.push_back({Error(ErrorKind::kDamaged, "the audio ends before its stated length",
                            {.frame = found.frames})});
  }
  const bool is_sound = !healing_ || healing_->is_sound();
  if (demand == Demand::kEverything &&
      !(is_sound && std::ranges::all_of(places, &Damage::is_restored))) {
    if (healing_) {
      places.insert(places.end(), healing_->remaining().begin(), healing_->remaining().end());
    }
    for (const Damage& place : places) {
      if (place.error.kind() != ErrorKind::kDamaged) throw Error(place.error);
      if (!place.is_restored) context.on_damage(place);
    }
    throw Error(ErrorKind::kDamaged, "not all of the damage can be healed");
  }
  for (const Damage& place : places) context.on_damage(place);
  if (!healing_) return;

  reader_ = open_audio(healing_->input(), context);
  require_compressed(*reader_);
  // Faults that readers merely tolerate would survive a copy. Only encoding again removes them.
  can_copy_ =
      is_sound && (healing_->is_regular() || !places.empty() || demand == Demand::kEverything);
}

bool Repair::open_recording(Input& file, StreamContext& context) {
  // Damage can make the start of a protected file look like anything.
  if (starts_compressed(file) || recovery::summarize(file)) return false;
  ReadOptions options = {.keeps_whole_bytes = true};
  StreamContext unheard = context.silenced();
  file.seek(0);
  const std::unique_ptr<AudioReader> first_look = containers::open_reader(file, options, unheard);
  if (!first_look) return false;
  const std::optional<Envelope>& stored = first_look->description().envelope;
  if (!stored) require_compressed(*first_look);
  // Recorders that update their header now and then leave it a little behind the audio.
  options.ignore_sizes = containers::ends_in_bare_audio(first_look->description());
  if (options.ignore_sizes) {
    context.note(NoteCode::kGuessedAudio,
                 "the audio goes on past the size in the header, and was taken to its end");
  }
  file.seek(0);
  reader_ = edit(containers::open_reader(file, options, context), [](Description& found) {
    if (!found.envelope) return;
    found.envelope =
        containers::with_true_sizes(*found.envelope, found.format, found.frames.value_or(0));
  });
  had_wrong_sizes_ = reader_->description().envelope != stored;
  return true;
}

TranscodeRequest Repair::request(const Format* format) const {
  if (format == nullptr) {
    format = healing_ ? &format_of(container()) : &original_format(description());
  }
  TranscodeRequest request = {.target = Target{.format = format, .verify = true}};
  if (can_copy_ && format->container == container()) {
    request.copy = [this](Input& /*input*/, Sink& sink, StreamContext& context) {
      healing_->write(sink, context);
    };
  }
  return request;
}

Prospects prospects_of(Input& file, StreamContext& context) {
  const recovery::HealedFile healing(file, context);
  if (healing.is_sound() && !healing.restored().empty()) {
    return healing.is_exact() ? Prospects::kExact : Prospects::kAllAudio;
  }
  return healing.data() == recovery::DataState::kTooWeak ? Prospects::kDataTooWeak
                                                         : Prospects::kNoCure;
}

void check_header(const AudioReader& reader, StreamContext& context) {
  // No checksum covers these blocks, but some players refuse a file in which one is malformed.
  for (const Block& block : reader.description().metadata.blocks) {
    try {
      if (block.type == BlockType::kPicture) read_picture(block.body);
      if (block.type == BlockType::kCueSheet) read_cue_sheet(block.body);
    } catch (const Error& error) {
      context.note(NoteCode::kIrregular, error.what());
    }
  }
  note_missing_md5(reader, context);
}

void check_recovery_data(Input& file, StreamContext& context) {
  const recovery::RepairPlan plan = recovery::plan_repair_of_sound_file(file);
  if (plan.data == recovery::DataState::kStale) {
    context.note(NoteCode::kLostRecoveryData,
                 "its recovery data is from before a change, and of no use; protect it again");
  }
  for (const Error& error : plan.restored) context.on_damage({error});
  for (const Error& error : plan.losses) context.on_damage({error});
}

}  // namespace mochi
