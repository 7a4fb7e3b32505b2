iwf_test(participating
  SOURCES agreement_test.cpp alerts_test.cpp broadcast_test.cpp calls_test.cpp
          cancels_test.cpp overlap_test.cpp
          random_test.cpp restart_test.cpp retry_test.cpp stale_test.cpp terminating_test.cpp
  USES test_rig)
