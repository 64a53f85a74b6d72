# MinGW-w64 for 64-bit Windows, as Debian has it.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# This g++ spills wide vectors as if the stack were aligned for them, and on Windows it is not.
set(CMAKE_CXX_FLAGS_INIT -Wa,-muse-unaligned-vector-move)
# No DLL but the system's, and as much stack as on Linux.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static -s -Wl,--stack,8388608")
set(CMAKE_SHARED_LINKER_FLAGS_INIT "-static -s")
