iwf_library(metrics
  SOURCES collector.cpp page.cpp resources.cpp snapshot.cpp tally.cpp
  USES iwf_status
  HIDES PkgConfig::Prometheus)
target_compile_definitions(iwf_metrics PRIVATE IWF_VERSION="${PROJECT_VERSION}")
