#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "recovery/restoration.h"

namespace mochi::recovery {

/// A FLAC or .mochi file with all mended that can be: by its recovery data, and then by FLAC's own
/// checksums. The result is decoded and checked, and nothing is written until it is asked for.
class Healing {
 public:
  /// `file` can seek and outlives this. Of `context` only the threads are used.
  Healing(Input& file, StreamContext& context);

  Restoration::Data data() const { return restoration_.data; }
  /// The damage that is undone.
  const std::vector<Error>& restored() const { return restoration_.restored; }
  /// What is left out of the healed file, which therefore does not show it.
  const std::vector<Error>& losses() const { return restoration_.losses; }
  /// What a reader of the healed file meets.
  const std::vector<Damage>& remaining() const { return audit_.damage; }
  /// Whether every checksum of the healed file holds.
  bool is_sound() const { return audit_.damage.empty(); }
  bool is_exact() const { return is_sound() && losses().empty(); }
  /// Whether a reader has nothing to warn of either.
  bool is_regular() const { return !audit_.has_warnings; }
  /// Whether the healed file is known to be right where the damaged one had this byte.
  bool vouches_for(uint64_t byte) const;

  /// At its start.
  Input& healed_file();
  /// Writes a sound file's bytes, with its recovery data whole again.
  void write(Sink& sink, StreamContext& context);

 private:
  struct Audit {
    std::vector<Damage> damage;
    bool has_warnings = false;
  };

  static Audit audit(const Host& host, Input& file, const StreamContext& context);

  Input& file_;
  Restoration restoration_;
  // Each reads from the one before it.
  std::vector<std::unique_ptr<PatchworkFile>> stages_;
  Audit audit_;
};

}  // namespace mochi::recovery
