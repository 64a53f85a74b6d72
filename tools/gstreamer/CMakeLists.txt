add_library(gstmochi MODULE)
mochi_add_folders(gstmochi .)
target_compile_definitions(gstmochi PRIVATE PACKAGE="mochi" MOCHI_VERSION="${PROJECT_VERSION}")
target_link_libraries(gstmochi PRIVATE mochi::mochi PkgConfig::GSTREAMER)
set_target_properties(gstmochi PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gstreamer
                      INSTALL_RPATH $ORIGIN/..)

install(TARGETS gstmochi DESTINATION ${CMAKE_INSTALL_LIBDIR}/gstreamer-1.0)
