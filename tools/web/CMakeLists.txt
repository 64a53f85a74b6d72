# The npm package and its page, which `cmake --install` puts together. See ./build.
cmake_minimum_required(VERSION 3.22)
project(mochi_web LANGUAGES CXX)

set(MOCHI_CORE_ONLY ON)
set(MOCHI_THREADS OFF)
set(MOCHI_SHARED OFF)
set(CMAKE_UNITY_BUILD ON)
add_compile_options(-Os -DNDEBUG -fno-pic)
add_subdirectory(../.. mochi EXCLUDE_FROM_ALL)
# Every visitor downloads the module, so only the layers that touch samples trade size for speed.
target_compile_options(mochi_WASM PRIVATE -O3)
foreach(layer api containers metadata recovery)
  set_source_files_properties(
    ${CMAKE_CURRENT_BINARY_DIR}/mochi/codec/CMakeFiles/mochi_core.dir/Unity/unity_${layer}_cxx.cxx
    TARGET_DIRECTORY mochi_core PROPERTIES COMPILE_OPTIONS -Oz)
endforeach()

add_executable(mochi_web glue/exports.cpp glue/runtime.cpp)
set_target_properties(mochi_web PROPERTIES OUTPUT_NAME mochi SUFFIX .wasm UNITY_BUILD OFF)
target_compile_options(mochi_web PRIVATE -Wall -Wextra -Wshadow)
target_link_libraries(mochi_web PRIVATE mochi::mochi)
# With the stack first, its overflow is a trap and does not reach the data.
target_link_options(mochi_web PRIVATE -mexec-model=reactor
                    LINKER:--stack-first,-z,stack-size=2097152,--strip-all,--compress-relocations
                    LINKER:--fatal-warnings  # Such as a call that would trap for its signature.
                    LINKER:--export=__stack_high)  # For module/machine.js.
# Binaryen takes another tenth off. It is told the features, as stripping has removed their list.
find_program(WASM_OPT wasm-opt REQUIRED)
set(features simd bulk-memory nontrapping-float-to-int sign-ext mutable-globals reference-types multivalue)
list(TRANSFORM features PREPEND --enable-)
add_custom_command(TARGET mochi_web POST_BUILD COMMAND ${WASM_OPT} ${features} -Os mochi.wasm -o mochi.wasm)

get_directory_property(version DIRECTORY ../.. DEFINITION PROJECT_VERSION)
configure_file(package.json.in package.json @ONLY)
install(TARGETS mochi_web DESTINATION .)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/package.json index.html DESTINATION .)
install(DIRECTORY module/ page DESTINATION . REGEX "messages.d.ts|tsconfig.json" EXCLUDE)
