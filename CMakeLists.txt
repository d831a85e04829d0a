cmake_minimum_required(VERSION 3.21)
project(gomory LANGUAGES C)

option(GOMORY_SANITIZE "Bounds checks, and the address and undefined-behaviour sanitizers" OFF)
set(GOMORY_VECTOR_WIDTH "" CACHE STRING "Compile the SIMD loops for this -march alone")

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
if(NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "gomory needs GCC or Clang, for 128-bit integers and overflow checks")
endif()

# machine.h refuses these too, but not every compiler reveals them there, and the linker never does.
string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
string(JOIN " " flags ${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${configuration}}
       ${CMAKE_MODULE_LINKER_FLAGS} ${CMAKE_MODULE_LINKER_FLAGS_${configuration}})
set(inexact "-Ofast|-ffp-model=(fast|aggressive)|-fsingle-precision-constant|-fno-honor-[a-z]+")
if(flags MATCHES "${inexact}|-f(fast|associative|reciprocal|finite|unsafe)-math[a-z-]*")
  message(FATAL_ERROR "gomory's proofs need IEEE arithmetic: build without ${CMAKE_MATCH_0}")
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(source_root "${CMAKE_CURRENT_SOURCE_DIR}/src")
set(kernel "${source_root}/gomory/_kernel")

# Directives are set here: a header in a .pyx does not reach code in a cimported .pxd.
set(directives "language_level=3,cdivision=True,wraparound=False,auto_pickle=False,binding=False")
string(APPEND directives ",emit_code_comments=False")
if(GOMORY_SANITIZE)
  string(APPEND directives ",boundscheck=True,initializedcheck=True")
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
  add_compile_options(-g1 -O0 ${sanitizers} -fno-sanitize-recover=all)
  add_link_options(${sanitizers})
else()
  string(APPEND directives ",boundscheck=False,initializedcheck=False")
endif()

if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT GOMORY_SANITIZE)
  set(simd_options -O3)
endif()
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  list(APPEND simd_options -fno-loop-unroll-and-jam)  # Jammed loops are left scalar.
  list(APPEND simd_options --param=vect-epilogues-nomask=0)  # They are long to compile.
endif()
if(GOMORY_VECTOR_WIDTH)
  add_compile_definitions(EACH_VECTOR_WIDTH=)
  list(APPEND simd_options -march=${GOMORY_VECTOR_WIDTH})
endif()

function(add_extension target generated)
  string(REPLACE "." "/" path ${target})
  cmake_path(GET path FILENAME name)
  cmake_path(GET path PARENT_PATH package)
  python_add_library(${target} MODULE WITH_SOABI "${generated}")
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${package})
  string(REPLACE "__init__" "*" prefix "${source_root}/${path}")
  file(GLOB loops CONFIGURE_DEPENDS "${prefix}_simd.c")
  file(GLOB own_c CONFIGURE_DEPENDS "${prefix}.c")
  set_source_files_properties(${loops} PROPERTIES COMPILE_OPTIONS "${simd_options}")
  target_sources(${target} PRIVATE ${loops} ${own_c})
  target_include_directories(${target} PRIVATE "${kernel}" "${source_root}/gomory")
  target_compile_options(${target} PRIVATE -fno-math-errno -fno-trapping-math)
  add_dependencies(${target} translate)
  install(TARGETS ${target} DESTINATION ${package})
endfunction()

# Cython's own helper code is compiled once, into a module that has no source. Little of it is hot.
set(outputs "${CMAKE_CURRENT_BINARY_DIR}/cython_support.c")
add_extension(gomory._kernel.cython_support "${outputs}")
target_compile_options(gomory._kernel.cython_support PRIVATE -O1)

# Each .pyx is one extension module, named by its path, and linked with NAME_simd.c if there is one.
# A folder of the kernel has one __init__.pyx, which is linked with all of the folder's C.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${source_root}" "${source_root}/*.pyx")
foreach(module IN LISTS modules)
  string(REGEX REPLACE "\\.pyx$" "" target ${module})
  string(REPLACE "/" "." target ${target})
  list(APPEND outputs "${CMAKE_CURRENT_BINARY_DIR}/${target}.c")
  add_extension(${target} "${CMAKE_CURRENT_BINARY_DIR}/${target}.c")
endforeach()

file(CONFIGURE OUTPUT directives.txt CONTENT "${directives}")
add_custom_target(
  translate
  COMMAND Python::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/cmake/translate.py"
          "${CMAKE_CURRENT_BINARY_DIR}/directives.txt" "${source_root}" ${modules}
  BYPRODUCTS ${outputs}
  VERBATIM)
