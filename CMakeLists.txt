cmake_minimum_required(VERSION 3.21)
project(gomory LANGUAGES C)

option(GOMORY_SANITIZE "Bounds checks, and the address and undefined-behaviour sanitizers" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
if(NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "gomory needs GCC or Clang, for 128-bit integers and overflow checks")
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(source_root "${CMAKE_CURRENT_SOURCE_DIR}/src")
set(kernel "${source_root}/gomory/_kernel")

# Directives go on the command line: a header in a .pyx does not reach code in a cimported .pxd.
set(directives "language_level=3,cdivision=True,wraparound=False,auto_pickle=False,binding=False")
if(GOMORY_SANITIZE)
  string(APPEND directives ",boundscheck=True,initializedcheck=True")
  add_compile_options(-g -O1 -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)
else()
  string(APPEND directives ",boundscheck=False,initializedcheck=False")
endif()

set(lanes -O3)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  list(APPEND lanes -fno-loop-unroll-and-jam)  # Jammed loops are left scalar.
endif()

# Each .pyx is one extension module, linked with the vector loops in NAME_lanes.c if it has any.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${source_root}" "${source_root}/*.pyx")
foreach(module IN LISTS modules)
  cmake_path(GET module STEM name)
  cmake_path(GET module PARENT_PATH package)
  set(generated "${CMAKE_CURRENT_BINARY_DIR}/${name}.c")
  add_custom_command(
    OUTPUT "${generated}"
    COMMAND Python::Interpreter -m cython --depfile -X "${directives}" -I "${source_root}"
            -o "${generated}" "${source_root}/${module}"
    DEPENDS "${source_root}/${module}"
    DEPFILE "${generated}.dep"
    VERBATIM)
  python_add_library(${name} MODULE WITH_SOABI "${generated}")
  if(EXISTS "${kernel}/${name}_lanes.c")
    target_sources(${name} PRIVATE "${kernel}/${name}_lanes.c")
    set_source_files_properties("${kernel}/${name}_lanes.c" PROPERTIES COMPILE_OPTIONS "${lanes}")
  endif()
  target_include_directories(${name} PRIVATE "${kernel}")
  target_compile_options(${name} PRIVATE -fno-math-errno -fno-trapping-math)
  install(TARGETS ${name} DESTINATION "${package}")
endforeach()
