// Recovery data, and healing damaged files with or without it.
#pragma once

#include <vector>

#include "mochi/context.h"
#include "mochi/io.h"

namespace mochi {

/// Copies a FLAC or .mochi file with `percent` of Reed-Solomon recovery data, from 0 to 100, in
/// place of any that it has. The file must be able to seek, and is checked first: a damaged one is
/// refused. A sink that cannot rewrite has all the recovery data held in memory.
MOCHI_API void protect(const Context& context, Source& file, Sink& sink, int percent = 2);

/// The percentage of recovery data that a file has for its present audio, or 0.
MOCHI_API int recovery_percent(Source& file);

/// Writes a damaged file as it was before, by its recovery data or by FLAC's own checksums, and
/// returns the places that it restored. An uncompressed file gets its true sizes.
///
/// If some damage cannot be healed, it throws kDamaged before writing. But if the context has
/// `on_damage`, that damage is reported there instead, and the file is written with silence in its
/// place.
MOCHI_API std::vector<Error> heal(const Context& context, Source& file, Sink& sink);

}  // namespace mochi
