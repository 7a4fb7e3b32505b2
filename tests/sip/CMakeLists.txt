iwf_test(sip SOURCES clock_test.cpp events_test.cpp names_test.cpp shedder_test.cpp two_stacks_test.cpp
  USES iwf_sip PkgConfig::Sofia)
