iwf_test(controlling
  SOURCES alerts_test.cpp broadcast_test.cpp collisions_test.cpp emergency_test.cpp
          fan_out_test.cpp home.cpp location_test.cpp operator_test.cpp overload_test.cpp peril_test.cpp
          prearranged_test.cpp radios_test.cpp reload_test.cpp restart_test.cpp sessions_test.cpp storm_test.cpp
  USES test_rig)
