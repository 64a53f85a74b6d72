// Calling a shared library that is loaded only when it is first needed. Loading every extra's
// library at the start would take longer than coding a short clip.
#pragma once

#include <string_view>

namespace mochi::platform {

/// The address of `symbol` in the first of `files` that loads. They are separated by colons, and
/// each is as dlopen takes it. If none loads, this throws kUnsupported with a message that starts
/// with `need`, such as "Ogg FLAC needs libogg". The library stays loaded.
void* find_in_library(std::string_view files, const char* symbol, std::string_view need);

/// Can be called like the function that it finds.
template <class Function>
struct Import {
  Function* (*find)();

  operator Function*() const { return find(); }
};

}  // namespace mochi::platform

/// Within our own namespace, makes the name of a library's C function load that library. The build
/// defines MOCHI_LIBRARY_FILES for an extra's folder, unless it links the library as usual. A
/// function that is called but not imported is an undefined symbol.
#ifdef MOCHI_LIBRARY_FILES
// NOLINTBEGIN(bugprone-macro-parentheses): `function` is a name to declare.
#define MOCHI_IMPORT(need, function)                                                \
  inline constexpr ::mochi::platform::Import<decltype(::function)> function = {[] { \
    static void* const found =                                                      \
        ::mochi::platform::find_in_library(MOCHI_LIBRARY_FILES, #function, need);   \
    return reinterpret_cast<decltype(&::function)>(found);                          \
  }}
// NOLINTEND(bugprone-macro-parentheses)
#else
#define MOCHI_IMPORT(need, function) using ::function
#endif
