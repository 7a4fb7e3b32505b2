# Another project may add this folder alone, so it takes nothing from the folders above.
find_package(fmt REQUIRED)
find_package(XercesC REQUIRED)

add_library(mcptt_core STATIC
  src/amr_wb.cpp
  src/body.cpp
  src/floor_arbitration.cpp
  src/floor_message.cpp
  src/floor_participant.cpp
  src/floor_server.cpp
  src/identity.cpp
  src/info.cpp
  src/location.cpp
  src/media_description.cpp
  src/message_kind.cpp
  src/multipart.cpp
  src/presence.cpp
  src/priority.cpp
  src/resource_list.cpp
  src/rtp.cpp
  src/sdp.cpp
  src/text.cpp
  src/warning.cpp
  src/xml.cpp
)
add_library(mcptt::core ALIAS mcptt_core)
set_target_properties(mcptt_core PROPERTIES EXPORT_NAME core POSITION_INDEPENDENT_CODE ON)
target_include_directories(mcptt_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(mcptt_core PUBLIC cxx_std_20)
target_link_libraries(mcptt_core PRIVATE XercesC::XercesC fmt::fmt)
