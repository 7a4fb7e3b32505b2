iwf_library(metrics SOURCES collector.cpp USES iwf_status)
