iwf_library(private_calls
  SOURCES line.cpp line_sip.cpp numbers.cpp rights.cpp role.cpp role_sip.cpp
  USES iwf_controlling iwf_participating)
