add_executable(iwfctl
  cancel.cpp command_line.cpp csv.cpp history.cpp listings.cpp main.cpp orders.cpp output.cpp
  request.cpp socket_path.cpp status.cpp table.cpp views.cpp)
target_compile_definitions(iwfctl PRIVATE IWF_VERSION="${PROJECT_VERSION}")
target_link_libraries(iwfctl
  PRIVATE iwf_settings iwf_status CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
add_subdirectory(init)
add_subdirectory(trace)
install(TARGETS iwfctl)
