# All but the sockets and the thread, for the tests and the fuzzer too.
add_library(lmr_dmr STATIC
  alarms.cpp ambe_server.cpp burst.cpp coding.cpp homebrew.cpp options.cpp outlet.cpp peer.cpp
  receiver.cpp session.cpp stream.cpp transmitter.cpp vocoder.cpp)
target_link_libraries(lmr_dmr PUBLIC lmr_common PRIVATE OpenSSL::Crypto)

lmr_plugin(dmr SOURCES plugin.cpp USES lmr_dmr)
