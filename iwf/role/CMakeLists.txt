iwf_library(role
  SOURCES pacer.cpp reporter.cpp
  USES iwf_directory iwf_signalling)
