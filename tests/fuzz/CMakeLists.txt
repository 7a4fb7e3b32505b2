# The plugins' parsers are compiled in, since a plugin exports only its descriptor. So are those of
# the status socket and of lists, whose whole libraries would take much longer to build.
set(adapters ${PROJECT_SOURCE_DIR}/lmr-adapters)
set(status_sources event_text.cpp fields.cpp health.cpp history_search.cpp listings.cpp moment.cpp
                   objects.cpp orders.cpp protocol.cpp summary.cpp)
list(TRANSFORM status_sources PREPEND ${PROJECT_SOURCE_DIR}/iwf/status/)
set(list_sources cells.cpp columns.cpp csv.cpp decode.cpp list.cpp problems.cpp)
list(TRANSFORM list_sources PREPEND ${PROJECT_SOURCE_DIR}/iwf/settings/)
add_executable(fuzzer fuzzer.cpp adapter_parsers.cpp core_parsers.cpp list_parsers.cpp
                      ${adapters}/sim/pcm.cpp ${adapters}/sim/protocol.cpp
                      ${status_sources} ${list_sources})
target_include_directories(fuzzer PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzzer PRIVATE iwf_base iwf_directory lmr::adapter lmr_analog lmr_dmr
                                     Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
