iwf_test(status
  SOURCES client_test.cpp health_test.cpp log_test.cpp moment_test.cpp server_test.cpp
          socket_file_test.cpp
  USES iwf_status Threads::Threads)

iwf_test(iwfctl SOURCES iwfctl_test.cpp USES iwf_status)
target_compile_definitions(iwfctl_test PRIVATE IWFCTL="$<TARGET_FILE:iwfctl>")
add_dependencies(iwfctl_test iwfctl)
