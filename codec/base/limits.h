// What mochi takes at most. docs/files.md states these to users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace mochi {

inline constexpr uint32_t kMaxChannels = 1024;
/// All that is not audio in one file: chunks, tags and pictures together.
inline constexpr size_t kMaxMetadataBytes = size_t{256} << 20;
/// Chunks or metadata blocks in one file.
inline constexpr size_t kMaxChunks = 100'000;

/// True, except in the fuzzers: they cannot guess checksums, so they link a definition of their
/// own.
extern const bool kVerifyChecksums;

}  // namespace mochi
