iwf_library(signalling
  SOURCES message.cpp
  USES iwf_base)
