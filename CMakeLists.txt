cmake_minimum_required(VERSION 3.21)
project(open-iwf VERSION 0.1.0 LANGUAGES C CXX)

option(IWF_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(IWF_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})
set(IWF_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize takes them")

option(IWF_FUZZ "Build the fuzzers, which need Clang" OFF)

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_subdirectory(mcptt-core)
add_subdirectory(lmr-adapters)
add_subdirectory(iwf)
add_subdirectory(tools/iwfctl)
add_subdirectory(tools/iwf-lab)
add_subdirectory(tools/bench_parts)

if(IWF_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

if(IWF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
