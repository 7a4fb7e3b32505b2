iwf_library(status
  SOURCES client.cpp event_text.cpp fields.cpp health.cpp history_search.cpp listings.cpp log.cpp
          moment.cpp objects.cpp orders.cpp protocol.cpp server.cpp socket_file.cpp summary.cpp
  USES iwf_loop
  HIDES iwf_directory Boost::headers nlohmann_json::nlohmann_json spdlog::spdlog Threads::Threads)
