# It makes minutes of audio.
add_library(analog_signals STATIC signals.cpp)
target_link_libraries(analog_signals PUBLIC lmr_analog)
target_compile_options(analog_signals PRIVATE -O2)

iwf_test(analog
  SOURCES config_test.cpp modem_test.cpp receive_test.cpp signalling_test.cpp site.cpp
          transmit_test.cpp wire_test.cpp
  USES analog_signals)

iwf_test(analog_reference SOURCES reference_test.cpp USES analog_signals)
set_tests_properties(analog_reference PROPERTIES SKIP_RETURN_CODE 77)
