add_library(lmr_adapter INTERFACE)
add_library(lmr::adapter ALIAS lmr_adapter)
set_target_properties(lmr_adapter PROPERTIES EXPORT_NAME adapter)
target_include_directories(lmr_adapter
    INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

# Another project that adds this folder gets the interface alone.
if(NOT IWF_GATEWAY)
  return()
endif()

# <name>.so, which exports its descriptor alone: its copy of Asio must not merge with the host's.
function(lmr_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
  add_library(${name}_plugin MODULE ${arg_SOURCES})
  target_include_directories(${name}_plugin PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name}_plugin PRIVATE lmr::adapter ${arg_USES})
  target_link_options(${name}_plugin PRIVATE LINKER:--version-script=${exports})
  set_target_properties(${name}_plugin PROPERTIES
      PREFIX "" OUTPUT_NAME ${name} LINK_DEPENDS ${exports}
      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/iwf/plugins)
  install(TARGETS ${name}_plugin LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/iwf/plugins)
endfunction()

add_subdirectory(common)
add_subdirectory(dmr)
add_subdirectory(analog)
add_subdirectory(sim)
