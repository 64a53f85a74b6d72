# Each extra implements a header of the core with one library. Its absent.cpp refuses instead.
# Where the system has shared libraries in ELF, that library is loaded when it is first called (see
# platform/dynamic/import.h). Elsewhere it is linked. The table of extras is at the end.

# All the libraries, for tests that call them directly.
add_library(mochi_extra_libraries INTERFACE)

# Sets `result` to the name by which the loader knows a shared library, or to nothing.
function(mochi_read_soname result library)
  set(${result} "" PARENT_SCOPE)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND CMAKE_OBJDUMP AND library MATCHES "\\.so$")
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
    if(headers MATCHES "SONAME +([^\n]+)")
      set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
    endif()
  endif()
endfunction()

# Builds extras/NAME/module/ as a shared library, and sets `result` to the places where it may be:
# from the installed library or program, from the program and the tests in the build tree, and
# where it is installed.
function(mochi_add_module result extra)
  set(target mochi_${extra}_module)
  set(file mochi/${extra}.so)
  add_library(${target} MODULE)
  mochi_add_folders(${target} extras/${extra}/module)
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${extra} CXX_VISIBILITY_PRESET default
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/mochi)
  target_include_directories(${target} PRIVATE . include)
  target_link_libraries(${target} PRIVATE PkgConfig::mochi_${extra})
  add_dependencies(mochi_core ${target})
  install(TARGETS ${target} DESTINATION ${CMAKE_INSTALL_LIBDIR}/mochi)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(folders $ORIGIN $ORIGIN/${to_libraries} $ORIGIN/codec $ORIGIN/../codec ${CMAKE_INSTALL_FULL_LIBDIR})
  list(TRANSFORM folders APPEND /${file})
  set(${result} ${folders} PARENT_SCOPE)
endfunction()

# `package` is pkg-config's name for the library. Of several libraries in it the first is loaded,
# and brings the others.
function(mochi_add_extra extra package)
  if(MOCHI_CORE_ONLY OR NOT (MOCHI_EXTRAS STREQUAL all OR extra IN_LIST MOCHI_EXTRAS))
    target_sources(mochi_core PRIVATE extras/${extra}/absent.cpp)
    return()
  endif()
  mochi_add_folders(mochi_core extras/${extra} EXCEPT "/absent\\.cpp$")
  if(WIN32 AND TARGET ${package})  # tools/windows compiles them itself.
    set(flags ${package})
  else()
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(mochi_${extra} REQUIRED IMPORTED_TARGET ${package})
    set(flags ${mochi_${extra}_LDFLAGS})
    target_include_directories(mochi_core SYSTEM PUBLIC ${mochi_${extra}_INCLUDE_DIRS})
    list(GET mochi_${extra}_LINK_LIBRARIES 0 library)
    mochi_read_soname(files ${library})
  endif()

  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/extras/${extra}/module)
    # A module is a file to deliver, which those who embed mochi in their own product do not expect.
    if(files AND PROJECT_IS_TOP_LEVEL AND MOCHI_SHARED)
      mochi_add_module(files ${extra})
    else()
      set(files "")
      mochi_add_folders(mochi_core extras/${extra}/module)
    endif()
  elseif(files)
    target_link_libraries(mochi_extra_libraries INTERFACE ${flags})
    set_property(GLOBAL APPEND PROPERTY MOCHI_LOADED_LIBRARIES ${files})
    cmake_path(GET library PARENT_PATH folder)
    if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
      list(PREPEND files ${folder}/${files})
    endif()
  endif()

  if(files)
    list(JOIN files : files)
    file(GLOB sources extras/${extra}/*.cpp)
    set_source_files_properties(${sources} PROPERTIES COMPILE_DEFINITIONS "MOCHI_LIBRARY_FILES=\"${files}\"")
    target_sources(mochi_core PRIVATE platform/dynamic/import.cpp)
    set(flags ${CMAKE_DL_LIBS})
    list(TRANSFORM flags PREPEND -l)
  endif()
  list(APPEND link_flags ${flags})
  list(REMOVE_DUPLICATES link_flags)
  set(link_flags ${link_flags} PARENT_SCOPE)
endfunction()

mochi_add_extra(charset uchardet)
mochi_add_extra(id3 taglib)
mochi_add_extra(loudness libebur128)
mochi_add_extra(ogg ogg)
mochi_add_extra(sndfile sndfile)
mochi_add_extra(unicode libutf8proc)
