iwf_test(base SOURCES ${PROJECT_SOURCE_DIR}/iwf/daemon/inbox.cpp inbox_test.cpp
  address_test.cpp loop_test.cpp scheduler_test.cpp USES iwf_loop)
