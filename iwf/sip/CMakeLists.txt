iwf_library(sip
  SOURCES agent.cpp headers.cpp network.cpp root.cpp screening.cpp sofia_incoming.cpp
          sofia_leg.cpp sofia_outgoing.cpp
  USES iwf_signalling iwf_loop
  HIDES PkgConfig::Sofia)
