# The daemon and what goes with it. The tools and the plugins have their rules in their own folders.
install(TARGETS iwfd)

# The demo and the manual find the examples where they are in the source tree: at ../config.
set(data ${CMAKE_INSTALL_DATADIR}/${PROJECT_NAME})
install(DIRECTORY config DESTINATION ${data}
        REGEX "/config/(state|system)$" EXCLUDE
        REGEX "(\\.(sock|key|pem)|password)$" EXCLUDE)
install(PROGRAMS tools/demo DESTINATION ${data}/tools)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC REGEX "/docs/man$" EXCLUDE)

set(full_data ${CMAKE_INSTALL_FULL_DATADIR}/${PROJECT_NAME})
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${full_data})
file(RELATIVE_PATH doc_to_data ${CMAKE_INSTALL_FULL_DOCDIR} ${full_data})
set(staged ${PROJECT_BINARY_DIR}/packages)
configure_file(cmake/iwf-demo.in ${staged}/iwf-demo @ONLY)
install(PROGRAMS ${staged}/iwf-demo TYPE BIN)

configure_file(cmake/InstallService.cmake.in ${staged}/InstallService.cmake @ONLY)
install(SCRIPT ${staged}/InstallService.cmake)

find_package(Python3 3.9 COMPONENTS Interpreter)
if(NOT Python3_FOUND OR CMAKE_CROSSCOMPILING)
  message(WARNING "There will be no man pages or completion: they need python3 and a native build.")
  return()
endif()

# These come from each program's --help, so that they cannot fall behind it.
file(GLOB pages CONFIGURE_DEPENDS docs/man/*.in)
file(GLOB generator CONFIGURE_DEPENDS tools/manuals/*.py)
add_custom_command(OUTPUT ${staged}/manuals.stamp
    COMMAND Python3::Interpreter -B -m tools.manuals ${PROJECT_VERSION} docs/man ${staged}/manuals
            $<TARGET_FILE:iwfd> $<TARGET_FILE:iwfctl> $<TARGET_FILE:iwf-lab> ${staged}/iwf-demo
    COMMAND ${CMAKE_COMMAND} -E touch ${staged}/manuals.stamp
    DEPENDS iwfd iwfctl iwf-lab ${staged}/iwf-demo ${pages} ${generator}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMENT "Writing the man pages and completion"
    VERBATIM)
add_custom_target(manuals ALL DEPENDS ${staged}/manuals.stamp)
install(DIRECTORY ${staged}/manuals/man/ TYPE MAN)
install(DIRECTORY ${staged}/manuals/bash/
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
