iwf_library(web SOURCES server.cpp USES iwf_metrics)
