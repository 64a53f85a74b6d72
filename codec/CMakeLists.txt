find_package(Threads REQUIRED)
pkg_check_modules(HIGHWAY REQUIRED libhwy)
pkg_check_modules(MOCHI_LIBRARIES REQUIRED IMPORTED_TARGET libebur128 libxxhash ogg sndfile taglib uchardet)

# The whole library with its internals in view, for the program and the tests.
add_library(mochi_core STATIC)
mochi_add_trees(mochi_core platform base codes kernels metadata predict audio containers dense flac
                extras api EXCEPT "(_vector|/absent)\\.cpp$")
target_include_directories(mochi_core PUBLIC . include)
target_compile_definitions(mochi_core PRIVATE MOCHI_VERSION="${PROJECT_VERSION}")
target_compile_definitions(mochi_core PUBLIC XXH_INLINE_ALL)
target_link_libraries(mochi_core PUBLIC Threads::Threads PkgConfig::MOCHI_LIBRARIES)

# kernels/*_vector.cpp are compiled once for each instruction set; see kernels/vector.h.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(tiers AVX2 AVX512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(tiers NEON)
endif()
file(GLOB vector_sources CONFIGURE_DEPENDS kernels/*_vector.cpp)
foreach(tier IN LISTS tiers)
  add_library(mochi_${tier} OBJECT ${vector_sources})
  set_target_properties(mochi_${tier} PROPERTIES UNITY_BUILD OFF)
  target_include_directories(mochi_${tier} PRIVATE . include)
  target_include_directories(mochi_${tier} SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIRS})
  target_compile_definitions(mochi_${tier} PRIVATE MOCHI_TIER_${tier})
  # Highway's debugging checks are all that would need its library.
  target_compile_definitions(mochi_${tier} PRIVATE HWY_IS_DEBUG_BUILD=0)
  # Carrying loaded vectors from step to step, as g++ likes to, spills the sums that matter.
  target_compile_options(mochi_${tier} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-predictive-commoning>)
  list(APPEND tier_objects $<TARGET_OBJECTS:mochi_${tier}>)
endforeach()
target_sources(mochi_core PRIVATE ${tier_objects})

# The same objects for everyone else, with only the public API in view.
add_library(mochi_library SHARED $<TARGET_OBJECTS:mochi_core> ${tier_objects})
add_library(mochi::mochi ALIAS mochi_library)
set_target_properties(mochi_library PROPERTIES OUTPUT_NAME mochi EXPORT_NAME mochi
                      VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE CXX)
target_compile_features(mochi_library INTERFACE cxx_std_20)
target_include_directories(mochi_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mochi_library PRIVATE Threads::Threads PkgConfig::MOCHI_LIBRARIES)
if(NOT APPLE)
  target_link_options(mochi_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
