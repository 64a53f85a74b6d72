find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

if(MOCHI_BENCHMARKS)
  find_package(benchmark REQUIRED)
  pkg_check_modules(LIBFLAC REQUIRED IMPORTED_TARGET flac)
  add_executable(mochi_benchmarks)
  mochi_add_folders(mochi_benchmarks benchmarks)
  target_link_libraries(mochi_benchmarks PRIVATE mochi_core benchmark::benchmark_main
                        PkgConfig::LIBFLAC)
endif()
