# All but the plugin's entry points, which alone have a socket, a thread and a clock.
add_library(lmr_analog STATIC
  audio.cpp channel.cpp config.cpp g711.cpp link.cpp mdc.cpp modem.cpp muter.cpp receiver.cpp
  rtp.cpp signalling.cpp transmitter.cpp usrp.cpp)
target_link_libraries(lmr_analog PUBLIC lmr_common)
# The modem works on every sample, which is too slow unoptimised even for a debug build.
set_source_files_properties(modem.cpp PROPERTIES COMPILE_OPTIONS -O2)

lmr_plugin(analog SOURCES plugin.cpp USES lmr_analog)
