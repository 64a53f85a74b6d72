# Of these two only the headers are used, so the host's copies serve a cross build too.
find_path(MOCHI_HIGHWAY_DIR hwy/highway.h PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH)
find_path(MOCHI_XXHASH_DIR xxhash.h PATHS /usr/include NO_CMAKE_FIND_ROOT_PATH)
if(NOT MOCHI_HIGHWAY_DIR OR NOT MOCHI_XXHASH_DIR)
  message(FATAL_ERROR "mochi needs the headers of Highway and xxHash. Install them:\n"
    "  Debian, Ubuntu: apt-get install libhwy-dev libxxhash-dev\n"
    "  Fedora:         dnf install highway-devel xxhash-devel\n"
    "  Homebrew:       brew install highway xxhash\n"
    "or name their folders in MOCHI_HIGHWAY_DIR and MOCHI_XXHASH_DIR.")
endif()
set(header_dirs ${MOCHI_HIGHWAY_DIR} ${MOCHI_XXHASH_DIR})
if(CMAKE_CROSSCOMPILING)  # The host's other headers must stay out of sight.
  set(header_dirs ${CMAKE_CURRENT_BINARY_DIR}/borrowed)
  file(COPY ${MOCHI_HIGHWAY_DIR}/hwy ${MOCHI_XXHASH_DIR}/xxhash.h DESTINATION ${header_dirs})
endif()

# The whole library with its internals in view, for the program and the tests.
add_library(mochi_core STATIC)
set(left_out "|/api/no_files\\.cpp$")
if(WIN32)
  mochi_add_folders(mochi_core platform platform/windows)
  target_include_directories(mochi_core PRIVATE platform/windows/libc)
  target_compile_definitions(mochi_core PRIVATE MOCHI_EXPORTS)
  set(link_flags -lntdll)
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL wasm32)
  mochi_add_folders(mochi_core platform/wasm)
  set(left_out "|/api/(files|c/[^/]*)\\.cpp$")  # There are no paths, and the C API has to catch.
else()
  mochi_add_folders(mochi_core platform platform/posix)
endif()
mochi_add_trees(mochi_core base codes kernels metadata predict audio containers dense flac recovery api
                EXCEPT "_vector\\.cpp$${left_out}")
set_source_files_properties(base/limits.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)  # See tests/fuzz.
target_include_directories(mochi_core PUBLIC . include)
target_include_directories(mochi_core SYSTEM PUBLIC ${header_dirs})
target_compile_definitions(mochi_core PRIVATE MOCHI_VERSION="${PROJECT_VERSION}" PUBLIC XXH_INLINE_ALL)
if(MOCHI_THREADS)
  list(APPEND link_flags -pthread)
else()
  target_compile_definitions(mochi_core PUBLIC MOCHI_NO_THREADS)
endif()

include(extras/extras.cmake)
target_link_libraries(mochi_core PUBLIC ${link_flags})

# kernels/*/*_vector.cpp are compiled once for each instruction set; see kernels/vector.h.
if(NOT MOCHI_VECTORS)
  set_source_files_properties(kernels/kernels.cpp PROPERTIES COMPILE_DEFINITIONS MOCHI_NO_VECTORS)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(tiers SSE4 AVX2 AVX512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(tiers NEON)
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL wasm32)
  set(tiers WASM)
endif()
file(GLOB vector_sources CONFIGURE_DEPENDS kernels/*/*_vector.cpp)
foreach(tier IN LISTS tiers)
  add_library(mochi_${tier} OBJECT ${vector_sources})
  set_target_properties(mochi_${tier} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(mochi_${tier} PRIVATE . include)
  target_include_directories(mochi_${tier} SYSTEM PRIVATE ${header_dirs})
  target_compile_definitions(mochi_${tier} PRIVATE MOCHI_TIER_${tier})
  # Highway's debugging checks are all that would need its library.
  target_compile_definitions(mochi_${tier} PRIVATE HWY_IS_DEBUG_BUILD=0)
  # Carrying loaded vectors from step to step, as g++ likes to, spills the sums that matter.
  target_compile_options(mochi_${tier} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-predictive-commoning>)
  # Their loops are unrolled by force. Unoptimised they crawl, and with every check of a sanitizer
  # written out they take minutes to compile.
  target_compile_options(mochi_${tier} PRIVATE $<$<NOT:$<CONFIG:Release,RelWithDebInfo,MinSizeRel>>:-O1>)
  if(MOCHI_SANITIZE MATCHES address AND CMAKE_CXX_COMPILER_ID MATCHES Clang)
    target_compile_options(mochi_${tier} PRIVATE -fno-sanitize=null,alignment,pointer-overflow,object-size
                           "SHELL:-mllvm -asan-instrumentation-with-call-threshold=200")
  endif()
  list(APPEND tier_objects $<TARGET_OBJECTS:mochi_${tier}>)
endforeach()
target_sources(mochi_core PRIVATE ${tier_objects})

# The same objects for everyone else, with only the public API in view.
if(MOCHI_SHARED)
  set(linkage SHARED)
else()
  set(linkage STATIC)
endif()
add_library(mochi_library ${linkage} $<TARGET_OBJECTS:mochi_core> ${tier_objects})
add_library(mochi::mochi ALIAS mochi_library)
set_target_properties(mochi_library PROPERTIES OUTPUT_NAME mochi EXPORT_NAME mochi
                      VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE CXX)
target_compile_features(mochi_library INTERFACE cxx_std_20)
target_include_directories(mochi_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mochi_library PRIVATE ${link_flags})
if(MOCHI_SHARED AND NOT APPLE AND NOT WIN32)
  target_link_options(mochi_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
