iwf_library(role
  SOURCES reporter.cpp
  USES iwf_directory iwf_signalling)
