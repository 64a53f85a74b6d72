# The vector kernels are left out: they have few branches to learn from, and run millions of times.
target_compile_options(mochi_core PUBLIC -fsanitize=fuzzer-no-link)
target_compile_definitions(mochi_core PUBLIC FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)

# Each file here is one libFuzzer target: flac_decoder.cpp gives `fuzz_flac_decoder`.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} ${source})
  target_include_directories(fuzz_${name} PRIVATE ..)
  target_link_libraries(fuzz_${name} PRIVATE mochi_core)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
