iwf_library(bridge
  SOURCES arrivals.cpp bridge.cpp bridges.cpp context.cpp downlink.cpp histogram.cpp latecomer.cpp
          leg.cpp pacing.cpp participant_bridge.cpp server_bridge.cpp server_bridge_speech.cpp
          uplink.cpp uplink_sending.cpp voice_coder.cpp
  USES iwf_base iwf_speech)
