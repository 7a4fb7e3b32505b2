iwf_test(signalling SOURCES session_test.cpp session_timer_test.cpp USES test_rig)
