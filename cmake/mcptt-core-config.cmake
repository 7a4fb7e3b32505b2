include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(XercesC)
include("${CMAKE_CURRENT_LIST_DIR}/mcptt-core-targets.cmake")
