iwf_library(sip
  SOURCES agent.cpp draft.cpp headers.cpp link.cpp listeners.cpp network.cpp peer.cpp root.cpp screening.cpp
          senders.cpp shedder.cpp shortcut.cpp sofia_incoming.cpp sofia_leg.cpp sofia_outgoing.cpp strays.cpp tls.cpp
          tls_files.cpp transport.cpp wiretap.cpp
  USES iwf_signalling iwf_loop
  HIDES PkgConfig::Sofia OpenSSL::SSL)
