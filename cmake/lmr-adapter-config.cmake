include("${CMAKE_CURRENT_LIST_DIR}/lmr-adapter-targets.cmake")
