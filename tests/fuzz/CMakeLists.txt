# The vector kernels are left out: they have few branches to learn from, and run millions of times.
target_compile_options(mochi_core PRIVATE -fsanitize=fuzzer-no-link)
add_library(any_checksum OBJECT support/any_checksum.cpp)
target_link_libraries(any_checksum PUBLIC mochi_core)

# The fuzzers look for the extras' modules beside themselves.
file(CREATE_LINK ${PROJECT_BINARY_DIR}/codec/mochi ${CMAKE_CURRENT_BINARY_DIR}/mochi SYMBOLIC)

# Each file here is one libFuzzer target: flac_decoder.cpp gives `fuzz_flac_decoder`.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} ${source})
  target_include_directories(fuzz_${name} PRIVATE ..)
  target_link_libraries(fuzz_${name} PRIVATE any_checksum)
  target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
