# Writes OUTPUT, a source file with a stub for each function that ARCHIVE takes from one of
# LIBRARIES; see resolver.cpp. Data gets no stub, so a library whose data is used stays linked.
execute_process(COMMAND ${NM} --undefined-only ${ARCHIVE} OUTPUT_VARIABLE wanted COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " U [^\n]+" wanted "${wanted}")
list(TRANSFORM wanted REPLACE "^ U " "")
list(REMOVE_DUPLICATES wanted)

set(stubs "")
list(FILTER LIBRARIES INCLUDE REGEX "\\.so$")
foreach(library IN LISTS LIBRARIES)
  execute_process(COMMAND ${OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
  if(NOT headers MATCHES "SONAME +([^\n]+)")
    continue()
  endif()
  set(soname ${CMAKE_MATCH_1})
  execute_process(COMMAND ${NM} --dynamic --defined-only ${library} OUTPUT_VARIABLE offered)
  string(REGEX REPLACE "@[^\n]*" "" offered "${offered}")  # Versions of symbols.
  foreach(function IN LISTS wanted)
    string(FIND "${offered}" " T ${function}\n" place)
    if(place GREATER -1)
      string(APPEND stubs "  delayed ${function}, ${soname}\n")
    endif()
  endforeach()
endforeach()

file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [=[
asm(R"(
  .macro delayed function, library
  .pushsection .rodata
1: .asciz "\library"
2: .asciz "\function"
  .data
  .balign 8
3: .quad mochi_bind_and_jump, 1b, 2b
  .text
  .globl \function
  .hidden \function
\function:
  lea 3b(%rip), %r11
  jmp *(%r11)
  .popsection
  .endm
@stubs@)");
]=])
