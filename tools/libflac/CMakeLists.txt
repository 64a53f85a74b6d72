# libFLAC's binary interface on mochi's code, as libFLAC.so.12 (1.4) and libFLAC.so.14 (1.5).
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBFLAC REQUIRED flac>=1.4)  # For its headers alone.
pkg_check_modules(LIBOGG REQUIRED ogg)

add_library(libflac_needs INTERFACE)
target_include_directories(libflac_needs INTERFACE ${PROJECT_SOURCE_DIR}/tools)
target_include_directories(libflac_needs SYSTEM INTERFACE ${LIBFLAC_INCLUDE_DIRS})
target_link_libraries(libflac_needs INTERFACE mochi_core ${LIBOGG_LDFLAGS})
# Nothing may bring in libsndfile, and with it the library that this replaces.
target_link_options(libflac_needs INTERFACE LINKER:--as-needed)
if(MOCHI_SANITIZE)  # A C enum holds any number, and files and callers give some that have no name.
  target_compile_options(libflac_needs INTERFACE -fno-sanitize=enum)
else()  # A sanitizer's own symbols come from the program.
  target_link_options(libflac_needs INTERFACE LINKER:--no-undefined)
endif()

# All but version.cpp is compiled once, for both versions. Each folder is found by itself.
add_library(libflac_objects OBJECT)
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
mochi_add_folders(libflac_objects ${folders})
target_link_libraries(libflac_objects PRIVATE libflac_needs)

add_custom_target(libflac)
foreach(version 12 14)
  add_library(libflac_${version} SHARED version.cpp $<TARGET_OBJECTS:libflac_objects>)
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports_${version}.map)
  set_target_properties(libflac_${version} PROPERTIES OUTPUT_NAME FLAC SUFFIX .so.${version} UNITY_BUILD OFF
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libflac LINK_DEPENDS ${exports})
  target_compile_definitions(libflac_${version} PRIVATE MOCHI_LIBFLAC_VERSION=${version}
                             MOCHI_VERSION="${PROJECT_VERSION}")
  target_link_libraries(libflac_${version} PRIVATE libflac_needs)
  # Its calls to its own functions stay inside it, whatever other libFLAC the process has.
  target_link_options(libflac_${version} PRIVATE
                      LINKER:--version-script=${exports},-Bsymbolic-functions,--gc-sections)
  add_dependencies(libflac libflac_${version})
  # Never where the loader looks by itself: the user turns it on.
  install(TARGETS libflac_${version} DESTINATION ${CMAKE_INSTALL_LIBDIR}/mochi/libflac COMPONENT libflac)
endforeach()
