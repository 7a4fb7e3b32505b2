iwf_library(trace SOURCES tracer.cpp USES iwf_loop)
