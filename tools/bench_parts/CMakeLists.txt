add_executable(send-loop send_loop.cpp)
