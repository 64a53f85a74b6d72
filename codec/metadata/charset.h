// Text that is not Unicode, and the choice of a code page to read it in.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mochi {

/// How every note and error about a guessed code page ends, so that a program can add the way to
/// name one.
inline constexpr std::string_view kCharsetAdvice = "name its code page";

/// Whether this build can read the code page, and it has ASCII in the usual places.
bool is_known_charset(const std::string& name);

/// iconv's name for one of Windows's numbers.
std::string charset_of_code_page(uint16_t number);

struct DecodedText {
  std::string text;    ///< Valid UTF-8.
  std::string note{};  ///< What was guessed, if anything was.
};

/// Reads `text` in the first code page that fits it: the user's `charset`, the one that its file
/// has `declared`, a detected one, Windows-1252. Either name may be empty. Fields that are joined
/// by NULs make for a better guess than each alone, and keep their NULs.
DecodedText decode_legacy_text(std::string_view text, const std::string& charset,
                               const std::string& declared = {});

/// The same for the whole of a text file, unless it is in Unicode.
DecodedText decode_text_file(std::string_view text, const std::string& charset);

}  // namespace mochi
