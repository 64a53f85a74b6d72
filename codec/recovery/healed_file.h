#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "recovery/repair_plan.h"

namespace mochi::recovery {

/// A FLAC or .mochi file with every repair made that can be: first by its recovery data, then by
/// FLAC's own checksums. The result is decoded and checked, and nothing is written until it is
/// asked for.
class HealedFile {
 public:
  /// `file` can seek and outlives this. Of `context` only the threads are used.
  HealedFile(Input& file, StreamContext& context);

  DataState data() const { return plan_.data; }
  /// The damage that is undone.
  const std::vector<Error>& restored() const { return plan_.restored; }
  /// The damage that could not be undone and was left out, so that no reader will meet it.
  const std::vector<Error>& losses() const { return plan_.losses; }
  /// The damage that is still in the healed file.
  const std::vector<Damage>& remaining() const { return damage_map_.damage; }
  /// Whether every checksum of the healed file holds.
  bool is_sound() const { return damage_map_.damage.empty(); }
  bool is_exact() const { return is_sound() && losses().empty(); }
  /// Whether a reader of the healed file has nothing to warn of.
  bool is_regular() const { return !damage_map_.has_warnings; }
  /// Whether the healed file is known to be right where the damaged one had this byte.
  bool vouches_for(uint64_t byte) const;

  /// The healed file to read, at its start.
  Input& input();
  /// Writes the healed file, which must be sound, with its recovery data made anew.
  void write(Sink& sink, StreamContext& context);

 private:
  /// What decoding the whole file meets.
  struct DamageMap {
    std::vector<Damage> damage;
    bool has_warnings = false;
  };

  static DamageMap map_damage(const Host& host, Input& file, const StreamContext& context);

  Input& file_;
  RepairPlan plan_;
  // The file after each kind of repair. Each reads from the one before it.
  std::vector<std::unique_ptr<PatchworkFile>> stages_;
  DamageMap damage_map_;
};

}  // namespace mochi::recovery
