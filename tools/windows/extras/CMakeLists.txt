# The optional libraries, from the sources that ../build fetches: just the parts that mochi calls.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
add_compile_options(-w -O1)

# Compiles a library as a target with the name of its package, which codec/CMakeLists.txt then takes.
function(add_extra package)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LICENSE" "SOURCES;INCLUDES;DEFINITIONS")
  file(GLOB root ${PROJECT_BINARY_DIR}/sources/*${package}-*)
  list(TRANSFORM arg_SOURCES PREPEND ${root}/)
  list(TRANSFORM arg_INCLUDES PREPEND ${root}/)
  file(GLOB sources ${arg_SOURCES})
  add_library(${package} STATIC ${sources})
  target_include_directories(${package} SYSTEM PUBLIC ${arg_INCLUDES})
  target_compile_definitions(${package} PRIVATE ${arg_DEFINITIONS})
  install(FILES ${root}/${arg_LICENSE} DESTINATION licenses RENAME ${package}.txt)
endfunction()

function(compile_alone package pattern)
  get_target_property(sources ${package} SOURCES)
  list(FILTER sources INCLUDE REGEX ${pattern})
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

add_extra(ogg LICENSE COPYING SOURCES src/framing.c INCLUDES include)

add_extra(libebur128 LICENSE COPYING SOURCES ebur128/ebur128.c INCLUDES ebur128 ebur128/queue
          DEFINITIONS _USE_MATH_DEFINES)
target_compile_options(libebur128 PRIVATE -O2)  # The only one that sees every sample.

add_extra(uchardet LICENSE COPYING SOURCES src/*.cpp src/LangModels/*.cpp INCLUDES src)
compile_alone(uchardet /LangModels/)  # Their tables share names.

add_extra(utf8proc LICENSE LICENSE.md SOURCES utf8proc.c INCLUDES .)
target_compile_definitions(utf8proc PUBLIC UTF8PROC_STATIC)
add_library(libutf8proc ALIAS utf8proc)

add_extra(taglib LICENSE COPYING.MPL
          SOURCES taglib/tag.cpp taglib/mpeg/id3v1/id3v1genres.cpp taglib/mpeg/id3v2/*.cpp
                  taglib/mpeg/id3v2/frames/*.cpp taglib/toolkit/tbytevector.cpp
                  taglib/toolkit/*list.cpp taglib/toolkit/tpropertymap.cpp
                  taglib/toolkit/trefcounter.cpp taglib/toolkit/tstring.cpp taglib/toolkit/tzlib.cpp
          INCLUDES taglib taglib/toolkit taglib/mpeg/id3v1 taglib/mpeg/id3v2
                   taglib/mpeg/id3v2/frames 3rdparty
          DEFINITIONS HAVE_GCC_ATOMIC HAVE_VSNPRINTF HAVE_ZLIB)
compile_alone(taglib "/tag\\.cpp$")  # After the others, it could mean either of two classes Tag.
file(GENERATE OUTPUT taglib_config.h CONTENT "")
target_include_directories(taglib SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(taglib PUBLIC TAGLIB_STATIC)
target_sources(taglib PRIVATE taglib_no_files.cpp)
target_link_libraries(taglib PRIVATE z)
