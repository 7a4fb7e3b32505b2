iwf_test(floor
  SOURCES message_test.cpp network_test.cpp participant_test.cpp server_test.cpp
  USES mcptt::core)

iwf_test(floor_reference SOURCES reference_test.cpp USES mcptt::core)
iwf_test(floor_tshark SOURCES tshark_test.cpp USES mcptt::core)
set_tests_properties(floor_reference floor_tshark PROPERTIES SKIP_RETURN_CODE 77)
