iwf_library(media
  SOURCES port_pool.cpp
  USES iwf_signalling
  HIDES iwf_loop)
