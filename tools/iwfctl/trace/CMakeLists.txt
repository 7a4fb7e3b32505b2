target_sources(iwfctl PRIVATE pcap.cpp trace.cpp)
target_link_libraries(iwfctl PRIVATE ladder)
