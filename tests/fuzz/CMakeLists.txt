# The plugins' parsers are compiled in, since a plugin exports only its descriptor.
set(adapters ${PROJECT_SOURCE_DIR}/lmr-adapters)
add_executable(fuzzer fuzzer.cpp adapter_parsers.cpp core_parsers.cpp
                      ${adapters}/sim/pcm.cpp ${adapters}/sim/protocol.cpp
                      ${PROJECT_SOURCE_DIR}/iwf/status/event_text.cpp
                      ${PROJECT_SOURCE_DIR}/iwf/status/protocol.cpp)
target_include_directories(fuzzer PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzzer PRIVATE iwf_base lmr::adapter lmr_analog lmr_dmr Boost::headers fmt::fmt
                                     nlohmann_json::nlohmann_json)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
