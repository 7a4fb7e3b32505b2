cmake_minimum_required(VERSION 3.21)
project(open-iwf VERSION 0.1.0 LANGUAGES C CXX)

option(IWF_GATEWAY "Build the programs and plugins, not only the libraries" ${PROJECT_IS_TOP_LEVEL})
option(IWF_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(IWF_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})
set(IWF_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize takes them")

option(IWF_FUZZ "Build the fuzzers, which need Clang" OFF)

if(IWF_GATEWAY OR PROJECT_IS_TOP_LEVEL)
  include(GNUInstallDirs)
  include(cmake/Compiler.cmake)
  set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
      OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endif()
if(IWF_GATEWAY)
  include(cmake/Dependencies.cmake)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

add_subdirectory(mcptt-core)
add_subdirectory(lmr-adapters)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/InstallLibraries.cmake)
endif()
if(NOT IWF_GATEWAY)
  return()
endif()

add_subdirectory(iwf)
add_subdirectory(tools/iwfctl)
add_subdirectory(tools/iwf-lab)
add_subdirectory(tools/bench_parts)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/InstallGateway.cmake)
  include(cmake/Package.cmake)
endif()

if(IWF_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

if(IWF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
