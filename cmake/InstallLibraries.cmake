# The CMake packages mcptt-core and lmr-adapter.
include(CMakePackageConfigHelpers)

function(iwf_install_library package target namespace headers)
  set(folder ${CMAKE_INSTALL_LIBDIR}/cmake/${package})
  set(version ${PROJECT_BINARY_DIR}/packages/${package}-config-version.cmake)
  # Before 1.0, a minor version may change an interface.
  write_basic_package_version_file(${version} COMPATIBILITY SameMinorVersion ${ARGN})
  install(TARGETS ${target} EXPORT ${package}-targets
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${package}-targets NAMESPACE ${namespace}:: DESTINATION ${folder})
  install(FILES cmake/${package}-config.cmake ${version} DESTINATION ${folder})
  install(DIRECTORY ${headers}/ TYPE INCLUDE)
endfunction()

iwf_install_library(mcptt-core mcptt_core mcptt mcptt-core/include)
iwf_install_library(lmr-adapter lmr_adapter lmr lmr-adapters/include ARCH_INDEPENDENT)
