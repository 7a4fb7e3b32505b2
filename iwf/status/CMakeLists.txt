iwf_library(status
  SOURCES client.cpp event_text.cpp health.cpp log.cpp protocol.cpp server.cpp socket_file.cpp
  USES iwf_loop
  HIDES Boost::headers nlohmann_json::nlohmann_json spdlog::spdlog Threads::Threads)
