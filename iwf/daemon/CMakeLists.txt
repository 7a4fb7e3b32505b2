add_executable(iwfd capacity.cpp configuration.cpp daemon.cpp inbox.cpp main.cpp radio_feed.cpp
                    reloader.cpp service_manager.cpp)
target_compile_definitions(iwfd PRIVATE IWF_VERSION="${PROJECT_VERSION}")
target_link_libraries(iwfd PRIVATE iwf_gateway iwf_journal iwf_media iwf_radio iwf_settings iwf_sip
                                   iwf_status iwf_trace iwf_web CLI11::CLI11 fmt::fmt
                                   PkgConfig::Systemd)
add_dependencies(iwfd sim_plugin)

# It takes the place of malloc, which is otherwise a third of a fan-out. Sanitizers bring their own.
if(NOT IWF_SANITIZE)
  target_link_libraries(iwfd PRIVATE -Wl,--push-state,--no-as-needed mimalloc -Wl,--pop-state)
endif()
