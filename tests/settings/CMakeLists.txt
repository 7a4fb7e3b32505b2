iwf_test(settings
  SOURCES files_test.cpp load_test.cpp profiles_test.cpp manual_test.cpp mistakes_test.cpp
          private_calls_test.cpp fleet_test.cpp list_test.cpp ../fuzz/list_parsers.cpp
  USES iwf_settings)
target_compile_definitions(settings_test PRIVATE
  IWF_MANUAL_PAGE="${PROJECT_SOURCE_DIR}/docs/configuration.md")
