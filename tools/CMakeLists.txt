add_library(mochi_program_needs INTERFACE)
if(CMAKE_CROSSCOMPILING)  # Headers are enough. The host's are copied, to keep its others out of sight.
  foreach(header CLI/CLI.hpp fmt/core.h nlohmann/json.hpp)
    cmake_path(GET header PARENT_PATH folder)
    find_path(MOCHI_${folder}_DIR ${header} PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    file(COPY ${MOCHI_${folder}_DIR}/${folder} DESTINATION borrowed)
  endforeach()
  target_include_directories(mochi_program_needs SYSTEM INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/borrowed)
  target_compile_definitions(mochi_program_needs INTERFACE FMT_HEADER_ONLY)
else()
  find_package(CLI11 REQUIRED)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
  target_link_libraries(mochi_program_needs INTERFACE CLI11::CLI11 nlohmann_json::nlohmann_json
                        $<IF:$<CONFIG:Release>,fmt::fmt-header-only,fmt::fmt>)
endif()

# All of the program but main(), so that tests can reach its parts.
add_library(mochi_verbs STATIC)
mochi_add_trees(mochi_verbs mochi/analyze mochi/compare mochi/flac_compat mochi/inputs mochi/jobs
                mochi/report mochi/split mochi/system mochi/verbs)
target_include_directories(mochi_verbs PUBLIC mochi)
target_link_libraries(mochi_verbs PUBLIC mochi_core mochi_program_needs)
target_compile_options(mochi_verbs PRIVATE $<IF:$<CONFIG:Release>,-O1,-O0>)  # No hot loop is here.

add_executable(mochi_program mochi/main.cpp)
target_link_libraries(mochi_program PRIVATE mochi_verbs)
set_target_properties(mochi_program PROPERTIES OUTPUT_NAME mochi
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# A process for one short clip would spend much of its time loading the C++ library.
if(CMAKE_BUILD_TYPE STREQUAL Release AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT MOCHI_SANITIZE)
  target_link_options(mochi_program PRIVATE LINKER:--as-needed,--gc-sections,--exclude-libs,ALL)
  include(CheckLinkerFlag)
  check_linker_flag(CXX -static-libstdc++ MOCHI_HAS_STATIC_LIBSTDCXX)
  target_link_options(mochi_program PRIVATE $<$<BOOL:${MOCHI_HAS_STATIC_LIBSTDCXX}>:-static-libstdc++>)
endif()

if(MOCHI_BENCHMARKS)
  find_package(benchmark REQUIRED)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(PEERS REQUIRED IMPORTED_TARGET flac sndfile)
  add_executable(mochi_benchmarks)
  mochi_add_folders(mochi_benchmarks benchmarks)
  target_include_directories(mochi_benchmarks PRIVATE .)
  target_compile_definitions(mochi_benchmarks PRIVATE MOCHI_TESTDATA="${PROJECT_SOURCE_DIR}/testdata")
  target_link_libraries(mochi_benchmarks PRIVATE mochi_core benchmark::benchmark_main
                        PkgConfig::PEERS)
endif()
