// The values of -T, --tag-from-file and --picture. Without `converts`, text must be UTF-8 already.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "metadata/picture.h"

namespace mochi::cli::flac_compat {

/// KEY=VALUE. Rippers pass every field that they know of, so one with no value gives no tag.
std::optional<std::string> tag_from_text(const std::string& text, bool converts);
/// KEY=FILE, likewise. A file that is not in Unicode is in `charset`, or else in the locale's code
/// page, or else in one that is guessed and named in `notes`.
std::optional<std::string> tag_from_text_file(const std::string& text, bool converts,
                                              const std::string& charset,
                                              std::vector<std::string>& notes);

/// FILE, or [TYPE]|[MIME-TYPE]|[DESCRIPTION]|[WIDTHxHEIGHTxDEPTH[/COLORS]]|FILE.
void add_picture(std::vector<Picture>& pictures, const std::string& specification, bool converts);

}  // namespace mochi::cli::flac_compat
