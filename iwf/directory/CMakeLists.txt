iwf_library(directory
  SOURCES directory.cpp roster.cpp
  USES iwf_base
  HIDES Boost::headers)
