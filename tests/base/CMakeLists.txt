iwf_test(base SOURCES address_test.cpp loop_test.cpp scheduler_test.cpp USES iwf_loop)
