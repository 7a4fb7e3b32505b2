add_library(lab STATIC bench.cpp facts.cpp grammar.cpp ladder.cpp media_ports.cpp
            party.cpp player.cpp radio_side.cpp scenario.cpp seat.cpp values.cpp wire.cpp)
target_link_libraries(lab PUBLIC iwf_affiliation iwf_settings iwf_sip iwf_status fmt::fmt
                          PRIVATE nlohmann_json::nlohmann_json)

add_executable(iwf-lab main.cpp)
target_link_libraries(iwf-lab PRIVATE lab CLI11::CLI11)
install(TARGETS iwf-lab)
