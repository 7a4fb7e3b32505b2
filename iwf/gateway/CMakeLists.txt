iwf_library(gateway
  SOURCES admission.cpp dispatch.cpp gateway.cpp gateway_location.cpp gateway_operator.cpp
          gateway_settings.cpp gateway_views.cpp kept_stack.cpp merge.cpp
  USES iwf_affiliation iwf_controlling iwf_location iwf_participating iwf_private_calls)
