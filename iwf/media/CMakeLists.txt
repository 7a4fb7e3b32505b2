iwf_library(media
  SOURCES lane.cpp leg_sockets.cpp plane.cpp port_pool.cpp
  USES iwf_bridge iwf_loop Threads::Threads)
