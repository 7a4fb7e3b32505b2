iwf_library(loop
  SOURCES loop.cpp socket.cpp
  USES iwf_base
  HIDES Boost::headers Threads::Threads)
