# mochi.exe, the DLL and their zip. See ./build.
cmake_minimum_required(VERSION 3.22)
project(mochi_windows LANGUAGES C CXX RC)

# std::filesystem::path gives UTF-8, and since g++ 12.3 it also takes it (GCC's bug 95048). An older
# one would garble every name that is not ASCII, so it gets a mended copy of its header.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
  find_file(path_header bits/fs_path.h PATHS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} REQUIRED)
  file(READ ${path_header} text)
  string(REPLACE "_UCvt : std::codecvt<wchar_t, char, std::mbstate_t>"
                 "_UCvt : std::codecvt_utf8_utf16<wchar_t>" text "${text}")
  file(GENERATE OUTPUT mended/bits/fs_path.h CONTENT "${text}")
  include_directories(SYSTEM ${CMAKE_CURRENT_BINARY_DIR}/mended)
endif()

set(CMAKE_UNITY_BUILD ON)
add_subdirectory(extras)

set(MOCHI_EXTRAS id3 ogg loudness charset unicode CACHE STRING "" FORCE)
set(MOCHI_PROGRAM ON)
set(MOCHI_WERROR ON CACHE BOOL "")
add_subdirectory(../.. mochi)
target_sources(mochi_program PRIVATE mochi.rc)
set_target_properties(mochi_library PROPERTIES PREFIX "")
add_subdirectory(../../tests/windows tests EXCLUDE_FROM_ALL)

get_directory_property(version DIRECTORY ../.. DEFINITION PROJECT_VERSION)
install(TARGETS mochi_program mochi_library RUNTIME DESTINATION . ARCHIVE DESTINATION lib)
install(PROGRAMS $<TARGET_FILE:mochi_program> DESTINATION . RENAME flac.exe)
install(DIRECTORY ../../codec/include ../../docs DESTINATION .)
install(FILES ../../README.md DESTINATION .)

set(CPACK_GENERATOR ZIP)
set(CPACK_PACKAGE_FILE_NAME mochi-${version}-windows-x64)
include(CPack)
