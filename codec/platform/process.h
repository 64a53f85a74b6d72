// This process and its surroundings.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "platform/file.h"

namespace mochi::platform {

/// For a program, never for the library: sets up the standard streams, the allocator and
/// `handle_interrupts`. Returns the words of the command line, the program's name first.
std::vector<std::string> start_program(int count, char** words);

/// Whether the allocator, once set up, keeps the pages of large blocks that are freed.
#ifdef __GLIBC__
inline constexpr bool kHeapKeepsPages = true;
#else
inline constexpr bool kHeapKeepsPages = false;
#endif

/// How many more files could be open at once. It counts no further than `enough`.
size_t spare_file_handles(size_t enough);

/// The character set of the user's locale, by iconv's name.
std::optional<std::string> locale_charset();

/// The file that this process was started from.
std::optional<Path> own_program();

}  // namespace mochi::platform
