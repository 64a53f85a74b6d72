#pragma once

/* Marks what the shared library exports. A DLL's callers need no mark, as it exports no variable.
 */
#if !defined(_WIN32)
#define MOCHI_API __attribute__((visibility("default")))
#elif defined(MOCHI_EXPORTS)
#define MOCHI_API __declspec(dllexport)
#else
#define MOCHI_API
#endif
