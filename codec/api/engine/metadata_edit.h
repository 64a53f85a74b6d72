// Tags and pictures that a caller gives.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "metadata/metadata.h"
#include "mochi/metadata.h"

namespace mochi {

/// Throws kUsage for any that no file should hold.
Metadata checked_metadata(const std::vector<std::string>& tags, std::span<const Picture> pictures);

/// Adds the tags and pictures of `additions`, in place of those of the same key or type.
void overlay(Metadata& metadata, const Metadata& additions);

}  // namespace mochi
