#include "recovery/healed_file.h"

#include <algorithm>
#include <utility>

#include "recovery/flips/flips.h"
#include "recovery/protect.h"

namespace mochi::recovery {

HealedFile::HealedFile(Input& file, StreamContext& context) : file_(file) {
  const FileScan scan(file);
  bool is_mapped = false;
  const auto decodes_soundly = [&] {
    if (!std::exchange(is_mapped, true)) damage_map_ = map_damage(*scan.host, input(), context);
    return is_sound();
  };
  const auto move_on_to = [&](Patchwork corrected) {
    stages_.push_back(std::make_unique<PatchworkFile>(std::move(corrected)));
    is_mapped = false;
  };

  plan_ = plan_repair(file, scan, decodes_soundly);
  if (plan_.file) move_on_to(std::move(*plan_.file));
  if (decodes_soundly() || scan.host->container() != Container::kFlac) return;
  if (std::optional<FlipRepair> repair = undo_flips(input(), damage_map_.damage, context)) {
    move_on_to(std::move(repair->file));
    for (Error& place : repair->restored) plan_.restored.push_back(std::move(place));
    decodes_soundly();
  }
}

/// Decodes the whole file. If the damage is hopeless, only its first places are listed.
HealedFile::DamageMap HealedFile::map_damage(const Host& host, Input& file,
                                             const StreamContext& context) {
  constexpr size_t kMostPlaces = 10'000;
  DamageMap map;
  StreamContext listening = {.pool = context.pool, .md5 = context.md5};
  listening.checks_seek_table = true;
  listening.note = [&](NoteCode, const std::string&) { map.has_warnings = true; };
  listening.on_damage = [&](const Damage& place) {
    if (map.damage.size() < kMostPlaces) map.damage.push_back(place);
  };
  try {
    const std::unique_ptr<AudioReader> reader = host.open_reader(file, listening);
    if (!reader) throw Error(ErrorKind::kDamaged, "there is no FLAC or .mochi audio in it");
    read_through(*reader);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kIo) throw;
    map.damage.push_back({error});
  }
  return map;
}

bool HealedFile::vouches_for(uint64_t byte) const {
  return is_sound() &&
         std::ranges::any_of(plan_.covered, [&](Extent extent) { return extent.contains(byte); });
}

Input& HealedFile::input() {
  Input& file = stages_.empty() ? file_ : stages_.back()->input();
  file.seek(0);
  return file;
}

void HealedFile::write(Sink& sink, StreamContext& context) {
  const bool is_unchanged = restored().empty() && losses().empty();
  if (is_unchanged || plan_.percent == 0) return copy_rest(input(), sink);
  protect_unchecked(input(), sink, plan_.percent, context);
}

}  // namespace mochi::recovery
