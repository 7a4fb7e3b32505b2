target_sources(iwfctl PRIVATE first_file.cpp init.cpp)
