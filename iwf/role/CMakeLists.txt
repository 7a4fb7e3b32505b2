iwf_library(role
  SOURCES keeper.cpp pacer.cpp reporter.cpp
  USES iwf_directory iwf_signalling)
