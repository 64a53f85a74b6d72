# What tools/windows/test runs under Wine. Only the project in tools/windows adds this folder.
add_compile_options(-O0 -Wall -Wextra -Wshadow -Werror -Wa,-mbig-obj)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
find_path(MOCHI_CATCH_DIR catch2/catch.hpp PATHS /usr/include REQUIRED)
file(COPY ${MOCHI_CATCH_DIR}/catch2 DESTINATION borrowed)
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)

file(GLOB api_tests CONFIGURE_DEPENDS ../api/*.cpp)
add_executable(windows_tests system_test.cpp ${api_tests} ../metadata/charset_test.cpp
               ../platform/files_test.cpp ../reference/golden_files.cpp ../reference/golden_test.cpp
               ../support/main.cpp ../support/program.cpp ../support/signals.cpp ../support/streams.cpp)
set_source_files_properties(system_test.cpp ../support/main.cpp ../platform/files_test.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(windows_tests PRIVATE ..)
target_include_directories(windows_tests SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/borrowed)
target_compile_definitions(windows_tests PRIVATE MOCHI_TESTDATA="${root}testdata")
target_link_libraries(windows_tests PRIVATE mochi_core)

# The manual's examples, as users of the DLL.
foreach(language c cpp)
  add_executable(tone_${language} ${root}docs/examples/tone.${language})
  target_link_libraries(tone_${language} PRIVATE mochi::mochi)
endforeach()
