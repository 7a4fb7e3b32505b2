# iwfctl draws with it too.
add_library(ladder STATIC ladder.cpp)
target_link_libraries(ladder PUBLIC iwf_base PRIVATE fmt::fmt)

add_library(lab STATIC bench.cpp ear.cpp facts.cpp forms.cpp grammar.cpp media_link.cpp
            media_ports.cpp member_link.cpp party.cpp player.cpp player_speech.cpp radio_side.cpp
            scenario.cpp seat.cpp server_link.cpp sound.cpp values.cpp wire.cpp
            ${PROJECT_SOURCE_DIR}/lmr-adapters/sim/pcm.cpp)
target_link_libraries(lab PUBLIC iwf_affiliation iwf_settings iwf_sip iwf_speech iwf_status ladder
                                 fmt::fmt
                          PRIVATE lmr_adapter nlohmann_json::nlohmann_json PkgConfig::Sndfile
                                  PkgConfig::Speech)

add_executable(iwf-lab main.cpp)
target_link_libraries(iwf-lab PRIVATE lab CLI11::CLI11)
install(TARGETS iwf-lab)
