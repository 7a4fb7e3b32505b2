iwf_library(base
  SOURCES address.cpp radio.cpp scheduler.cpp
  USES mcptt::core)
