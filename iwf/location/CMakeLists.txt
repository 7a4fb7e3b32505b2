iwf_library(location
  SOURCES positions.cpp responder.cpp tracker.cpp
  USES iwf_role)
