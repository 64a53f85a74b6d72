find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native NB_STATIC NB_SUPPRESS_WARNINGS)
mochi_add_folders(_native native)
target_link_libraries(_native PRIVATE mochi::mochi)
# Another copy of the library may be in the process, and the two must not mix.
target_link_options(_native PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)
install(TARGETS _native LIBRARY DESTINATION mochi COMPONENT python)
