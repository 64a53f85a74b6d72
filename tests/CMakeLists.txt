find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)

add_library(mochi_test_support OBJECT)
mochi_add_folders(mochi_test_support support)
set_target_properties(mochi_test_support PROPERTIES UNITY_BUILD OFF)
target_include_directories(mochi_test_support PUBLIC .)
target_link_libraries(mochi_test_support PUBLIC mochi_core mochi_extra_libraries Catch2::Catch2 rapidcheck)
target_compile_definitions(mochi_test_support PUBLIC MOCHI_TESTDATA="${PROJECT_SOURCE_DIR}/testdata"
                           MOCHI_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MOCHI_BUILD_DIR="${PROJECT_BINARY_DIR}")
# Assertion macros are slow to optimise, and the time goes to the library anyway.
target_compile_options(mochi_test_support PUBLIC -O0)

# One test program for each folder: tests/flac/ gives `flac_tests`, and `flac` in ctest.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM suites REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES suites)
list(REMOVE_ITEM suites windows)
if(NOT MOCHI_PROGRAM)
  list(FILTER suites EXCLUDE REGEX "^tools")
endif()
if(NOT MOCHI_CORE_ONLY)
  list(REMOVE_ITEM suites core_only)
endif()
if(NOT MOCHI_GSTREAMER)
  list(REMOVE_ITEM suites gstreamer)
endif()
if(NOT MOCHI_LIBFLAC)
  list(REMOVE_ITEM suites libflac)
endif()
if(MOCHI_SANITIZE)  # Its allocator touches fresh pages all the time.
  set(test_filter ~[pages])
endif()
foreach(suite IN LISTS suites)
  string(MAKE_C_IDENTIFIER ${suite} name)
  add_executable(${name}_tests)
  mochi_add_folders(${name}_tests ${suite})
  target_link_libraries(${name}_tests PRIVATE mochi_test_support)
  add_test(NAME ${name} COMMAND ${name}_tests ${test_filter})
  if(suite MATCHES "^tools")
    target_link_libraries(${name}_tests PRIVATE mochi_verbs)
    add_dependencies(${name}_tests mochi_program)
  endif()
endforeach()

if(TARGET tools_editing_tests)
  add_library(fault_shim MODULE tools/editing/shim/fault_shim.cpp)
  set_target_properties(fault_shim PROPERTIES COMPILE_OPTIONS "" LINK_OPTIONS "")  # No sanitizer.
  target_link_libraries(fault_shim PRIVATE ${CMAKE_DL_LIBS})
  target_compile_definitions(tools_editing_tests PRIVATE MOCHI_FAULT_SHIM="$<TARGET_FILE:fault_shim>")
  add_dependencies(tools_editing_tests fault_shim)
endif()

if(MOCHI_GSTREAMER)
  target_link_libraries(gstreamer_tests PRIVATE PkgConfig::GSTREAMER)
  add_dependencies(gstreamer_tests gstmochi)
endif()

if(MOCHI_LIBFLAC)
  # The real libraries are loaded at run time. libflac/setup installs the one that Debian lacks.
  foreach(version 12 14)
    find_file(MOCHI_REAL_LIBFLAC_${version} libFLAC.so.${version} NO_DEFAULT_PATH
              PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE} /usr/lib64 /usr/lib ${PROJECT_SOURCE_DIR}/build-flac15/lib)
    target_compile_definitions(libflac_tests PRIVATE MOCHI_REAL_LIBFLAC_${version}="${MOCHI_REAL_LIBFLAC_${version}}")
  endforeach()
  target_compile_definitions(libflac_tests PRIVATE MOCHI_SANITIZE="${MOCHI_SANITIZE}")
  target_link_libraries(libflac_tests PRIVATE libflac_needs ${CMAKE_DL_LIBS})
  add_dependencies(libflac_tests libflac)
  if(NOT MOCHI_SANITIZE)  # A plain program cannot load a sanitized library.
    add_test(NAME libflac_programs COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/libflac/programs/run.sh
             ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  endif()
endif()

# The plain decoder spends most of its time here.
set_source_files_properties(reference/adaptive_models.cpp PROPERTIES COMPILE_OPTIONS -O2)
# The golden files and foreign chunks again, on the tiers below the best.
foreach(tier scalar sse4 avx2)
  add_test(NAME reference_${tier} COMMAND reference_tests [tiers])
  set_tests_properties(reference_${tier} PROPERTIES ENVIRONMENT MOCHI_CPU=${tier})
endforeach()

# A sanitized library cannot be loaded by the plain programs that these build.
if(MOCHI_PROGRAM AND NOT MOCHI_SANITIZE)
  foreach(route install deb fetch released)
    add_test(NAME packaging_${route} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/packaging/routes.sh
             ${route} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  endforeach()
  set_tests_properties(packaging_fetch PROPERTIES COST 100)  # The longest starts first.
endif()

# A suite that lacks a tool ends with this status; see support/skip.h.
get_directory_property(all_tests TESTS)
set_tests_properties(${all_tests} PROPERTIES SKIP_RETURN_CODE 77)
