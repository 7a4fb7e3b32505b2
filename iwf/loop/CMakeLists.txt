iwf_library(loop
  SOURCES loop.cpp
  USES iwf_base
  HIDES Boost::headers Threads::Threads)
