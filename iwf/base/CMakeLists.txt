iwf_library(base
  SOURCES address.cpp radio.cpp scheduler.cpp suggest.cpp
  USES mcptt::core)
