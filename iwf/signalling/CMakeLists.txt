iwf_library(signalling
  SOURCES message.cpp offer_answer.cpp session.cpp session_client.cpp session_server.cpp
          session_timer.cpp sessions.cpp
  USES iwf_base)
