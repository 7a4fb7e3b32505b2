iwf_library(trace
  SOURCES hep.cpp memory.cpp secrets.cpp sieve.cpp step_json.cpp tracer.cpp wording.cpp
  USES iwf_loop iwf_directory
  HIDES iwf_status nlohmann_json::nlohmann_json Threads::Threads)
