iwf_test(bridge
  SOURCES participant_test.cpp server_test.cpp site.cpp
  USES test_rig iwf_bridge)
