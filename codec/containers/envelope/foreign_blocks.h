// The flac program's layout for kept chunks: an application block for each.
#pragma once

#include <span>
#include <vector>

#include "audio/audio_stream.h"

namespace mochi::containers {

inline constexpr size_t kApplicationIdBytes = 4;
/// Players read every block before they start, so a file with more chunks gets mochi's layout.
inline constexpr size_t kMostForeignBlocks = 1000;

Block application_block(std::string_view id, ByteView data);
bool is_application_block(const Block& block, std::string_view id);
bool is_foreign_block(const Block& block);

/// Empty if this layout cannot say all that the envelope does.
std::vector<Block> to_foreign_blocks(const Description& description);

/// The envelope that `blocks` hold in flac's layout, if it fits the audio of `description`. May
/// throw if it is damaged.
std::optional<Envelope> from_foreign_blocks(std::span<const Block> blocks,
                                            const Description& description);

}  // namespace mochi::containers
