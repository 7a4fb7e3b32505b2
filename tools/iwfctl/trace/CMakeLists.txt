target_sources(iwfctl PRIVATE trace.cpp)
