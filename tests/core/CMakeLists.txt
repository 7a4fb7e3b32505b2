find_package(rapidcheck REQUIRED)

iwf_test(core
  SOURCES body_test.cpp client_states_test.cpp identity_test.cpp info_test.cpp location_test.cpp
          media_description_test.cpp message_kind_test.cpp multipart_test.cpp priority_test.cpp
          presence_test.cpp property_test.cpp resource_list_test.cpp sdp_test.cpp
          text_test.cpp warning_test.cpp xml_test.cpp
  USES mcptt::core rapidcheck Threads::Threads)

iwf_test(core_reference SOURCES reference_test.cpp USES mcptt::core)
set_tests_properties(core_reference PROPERTIES SKIP_RETURN_CODE 77)
