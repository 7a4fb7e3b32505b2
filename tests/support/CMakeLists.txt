add_library(test_rig STATIC fake_stack.cpp rig.cpp)
target_link_libraries(test_rig PUBLIC test_main iwf_gateway)
