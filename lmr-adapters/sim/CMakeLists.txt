lmr_plugin(sim
  SOURCES pcm.cpp plugin.cpp protocol.cpp server.cpp
  USES Boost::headers fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
