iwf_library(speech
  SOURCES codec.cpp jitter_buffer.cpp timeline.cpp
  USES iwf_base
  HIDES PkgConfig::Speech)
