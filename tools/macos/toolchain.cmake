# Apple silicon, through the clang, libc++ and system headers of Zig, which ./build installs.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_CXX_COMPILER ${CMAKE_CURRENT_LIST_DIR}/zig c++ -target aarch64-macos)
set(CMAKE_CXX_ARCHIVE_CREATE "${CMAKE_CURRENT_LIST_DIR}/zig ar qcs --format=darwin <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
set(CMAKE_INSTALL_NAME_TOOL true)  # CMake insists on one, and nothing is installed.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_CXX_FLAGS_INIT "-O0 -g0 -fno-sanitize=all -idirafter ${CMAKE_CURRENT_LIST_DIR}/missing")
