// Zig has macOS's library, but not this header of it. These are the calls that mochi makes.
#pragma once

#include <cstddef>
#include <cstdint>

extern "C" {
ptrdiff_t flistxattr(int file, char* names, size_t size, int options);
ptrdiff_t fgetxattr(int file, const char* name, void* value, size_t size, uint32_t position,
                    int options);
int fsetxattr(int file, const char* name, const void* value, size_t size, uint32_t position,
              int options);
}
