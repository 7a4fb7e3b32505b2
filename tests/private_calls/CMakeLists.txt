iwf_test(private_calls
  SOURCES desk.cpp operator_test.cpp alerts_test.cpp called_test.cpp calling_test.cpp emergency_test.cpp
          restart_test.cpp
  USES test_rig)
