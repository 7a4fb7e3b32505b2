target_sources(iwfctl PRIVATE init.cpp)
