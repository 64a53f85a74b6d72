# What `cmake --install` and `cpack -G DEB` deliver.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mochi)

install(TARGETS mochi_library EXPORT mochi-targets)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/codec/include/mochi TYPE INCLUDE)
install(EXPORT mochi-targets NAMESPACE mochi:: FILE mochi-config.cmake DESTINATION ${package_dir})
# Every release keeps what earlier ones promised, so any newer version will do.
write_basic_package_version_file(mochi-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mochi-config-version.cmake DESTINATION ${package_dir})

install(FILES mochi-mime.xml RENAME mochi.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)

# Paths in mochi.pc are relative to the file, so that it holds for any --prefix.
file(RELATIVE_PATH pc_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(NOT MOCHI_SHARED)  # Then a C program has to link all that the library needs.
  get_target_property(needs mochi_core INTERFACE_LINK_LIBRARIES)
  list(FILTER needs EXCLUDE REGEX "NOTFOUND$")
  list(JOIN needs " " pc_static_needs)
  string(APPEND pc_static_needs " -lstdc++ -lm")
endif()
configure_file(mochi.pc.in mochi.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mochi.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(MOCHI_PROGRAM)
  install(TARGETS mochi_program)
  file(CREATE_LINK mochi ${CMAKE_CURRENT_BINARY_DIR}/mochi-flac SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mochi-flac TYPE BIN)
  install(FILES ${PROJECT_SOURCE_DIR}/docs/mochi.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES completion.bash RENAME mochi DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES completion.zsh RENAME _mochi DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
  install(FILES completion.fish RENAME mochi.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mochi maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Compresses audio files to FLAC or the denser .mochi, and restores them exactly.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(MOCHI_SHARED)  # A generated list would also offer this package to all that is built on libFLAC.
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/shlibs "libmochi 0 mochi (>= ${PROJECT_VERSION})\n")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/shlibs)
endif()
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR}/codec)
# dpkg-shlibdeps sees only the libraries that are linked. Debian names a package after its soname.
get_property(loaded GLOBAL PROPERTY MOCHI_LOADED_LIBRARIES)
list(TRANSFORM loaded REPLACE "([0-9])\\.so\\." "\\1-")
list(TRANSFORM loaded REPLACE "\\.so\\." "")
list(JOIN loaded ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
include(CPack)
