iwf_library(media
  SOURCES leg_sockets.cpp plane.cpp port_pool.cpp
  USES iwf_bridge iwf_loop Threads::Threads)
