#include "recovery/healing.h"

#include <algorithm>
#include <utility>

#include "recovery/flips/flips.h"
#include "recovery/protect.h"

namespace mochi::recovery {

Healing::Healing(Input& file, StreamContext& context) : file_(file) {
  const Survey survey(file);
  bool is_audited = false;
  const auto passes_audit = [&] {
    if (!std::exchange(is_audited, true)) audit_ = audit(*survey.host, healed_file(), context);
    return is_sound();
  };
  const auto move_on_to = [&](Patchwork mended) {
    stages_.push_back(std::make_unique<PatchworkFile>(std::move(mended)));
    is_audited = false;
  };

  restoration_ = restore(file, survey, passes_audit);
  if (restoration_.file) move_on_to(std::move(*restoration_.file));
  if (passes_audit() || survey.host->container() != Container::kFlac) return;
  if (std::optional<Unflipped> unflipped = undo_flips(healed_file(), audit_.damage, context)) {
    move_on_to(std::move(unflipped->file));
    for (Error& place : unflipped->restored) restoration_.restored.push_back(std::move(place));
    passes_audit();
  }
}

/// Reads the whole file. Of hopeless damage it lists only the start.
Healing::Audit Healing::audit(const Host& host, Input& file, const StreamContext& context) {
  constexpr size_t kMostPlaces = 10'000;
  Audit audit;
  StreamContext listening = {.pool = context.pool, .md5 = context.md5};
  listening.checks_seek_table = true;
  listening.note = [&](NoteCode, const std::string&) { audit.has_warnings = true; };
  listening.on_damage = [&](const Damage& place) {
    if (audit.damage.size() < kMostPlaces) audit.damage.push_back(place);
  };
  try {
    const std::unique_ptr<AudioReader> reader = host.open_reader(file, listening);
    if (!reader) throw Error(ErrorKind::kDamaged, "there is no FLAC or .mochi audio in it");
    read_through(*reader);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kIo) throw;
    audit.damage.push_back({error});
  }
  return audit;
}

bool Healing::vouches_for(uint64_t byte) const {
  return is_sound() && std::ranges::any_of(restoration_.covered,
                                           [&](Extent extent) { return extent.contains(byte); });
}

Input& Healing::healed_file() {
  Input& file = stages_.empty() ? file_ : stages_.back()->input();
  file.seek(0);
  return file;
}

void Healing::write(Sink& sink, StreamContext& context) {
  const bool is_unchanged = restored().empty() && losses().empty();
  if (is_unchanged || restoration_.percent == 0) return copy_rest(healed_file(), sink);
  protect_unchecked(healed_file(), sink, restoration_.percent, context);
}

}  // namespace mochi::recovery
