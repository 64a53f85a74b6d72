// Metadata blocks have no checksums, so only their contents can show that they were overwritten.
#pragma once

#include <string_view>

#include "metadata/metadata.h"

namespace mochi::flac {

/// Whether tags are lost: some bytes make no tag, or they look as a wiped sector leaves them.
/// `body_size` is that of the block that `comment` was read from.
bool shows_damage(const VorbisComment& comment, size_t body_size);

/// The same for a Vorbis comment, a picture or a cue sheet. Other types cannot show it.
bool shows_damage(BlockType type, ByteView body);

/// Whether a tag is "KEY=value" in UTF-8 with no zero byte, which damage hardly ever leaves it.
bool is_flawless_tag(std::string_view tag);
/// Whether a Vorbis comment has just the size of its contents, and ends in a flawless tag or in a
/// count of none. If so, damage to what follows it did not begin within it.
bool ends_flawlessly(ByteView comment_body);

}  // namespace mochi::flac
