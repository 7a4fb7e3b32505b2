iwf_test(bridge
  SOURCES broadcast_test.cpp delay_test.cpp help_test.cpp lines_test.cpp participant_test.cpp
          server_test.cpp site.cpp storm_test.cpp
  USES test_rig iwf_bridge)
