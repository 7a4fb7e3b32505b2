iwf_library(affiliation
  SOURCES claim.cpp client.cpp owner.cpp subscription.cpp
  USES iwf_role)
