find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# All of the program but main(), so that tests can reach its parts.
add_library(mochi_verbs STATIC)
mochi_add_trees(mochi_verbs mochi EXCEPT "/main\\.cpp$")
target_include_directories(mochi_verbs PUBLIC mochi)
target_link_libraries(mochi_verbs PUBLIC mochi_core CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
target_compile_options(mochi_verbs PRIVATE $<$<CONFIG:Release>:-O1>)  # No hot loop is here.

add_executable(mochi_program mochi/main.cpp)
target_link_libraries(mochi_program PRIVATE mochi_verbs)
set_target_properties(mochi_program PROPERTIES OUTPUT_NAME mochi
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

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
