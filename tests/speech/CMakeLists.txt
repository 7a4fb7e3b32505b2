iwf_test(speech
  SOURCES amr_wb_test.cpp codec_test.cpp jitter_buffer_test.cpp rtp_test.cpp tshark_test.cpp
  USES iwf_speech)
