# What the shipped plugins share. It is linked into each, and is not installed.
add_library(lmr_common STATIC endpoint.cpp settings.cpp udp_thread.cpp)
target_include_directories(lmr_common PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(lmr_common PUBLIC lmr::adapter fmt::fmt Threads::Threads)
