# Beside the test programs, where the host finds them by name.
function(test_plugin name source)
  add_library(${name}_double MODULE ${source})
  target_link_libraries(${name}_double PRIVATE lmr::adapter Threads::Threads)
  target_compile_definitions(${name}_double PRIVATE ${ARGN})
  set_target_properties(${name}_double PROPERTIES PREFIX "" OUTPUT_NAME ${name}
      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/lib/iwf/plugins)
  add_dependencies(adapters_test ${name}_double)
endfunction()

iwf_test(adapters
  SOURCES example_test.cpp host_test.cpp loading_test.cpp outbox_test.cpp
          sim_private_test.cpp sim_test.cpp
  USES iwf_radio iwf_loop lmr::adapter ${CMAKE_DL_LIBS})
target_compile_definitions(adapters_test PRIVATE
  SIM_PLUGIN="$<TARGET_FILE:sim_plugin>" PUPPET_PLUGIN="$<TARGET_FILE:puppet_double>")
add_dependencies(adapters_test sim_plugin)

test_plugin(puppet puppet.c)
test_plugin(future puppet.c PUPPET_VERSION=2)
test_plugin(incomplete puppet.c PUPPET_SIZE=16)
test_plugin(no_plugin puppet.c lmr_plugin_descriptor=something_else)

# The manual's example, taken from the page itself.
set(page ${PROJECT_SOURCE_DIR}/docs/adapters.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
string(REGEX MATCH "```c\n([^`]*)```" example "${text}")
set(example "${CMAKE_MATCH_1}")
file(CONFIGURE OUTPUT button.c CONTENT "@example@" @ONLY)
test_plugin(button ${CMAKE_CURRENT_BINARY_DIR}/button.c)
set_target_properties(button_double PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
