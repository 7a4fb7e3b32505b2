iwf_test(dmr
  SOURCES alarms_test.cpp coding_test.cpp options_test.cpp private_test.cpp receiver_test.cpp
          session_test.cpp site.cpp transmitter_test.cpp vocoder_test.cpp
  USES lmr_dmr)

iwf_test(dmr_reference SOURCES reference_test.cpp USES lmr_dmr nlohmann_json::nlohmann_json)
set_tests_properties(dmr_reference PROPERTIES SKIP_RETURN_CODE 77)
