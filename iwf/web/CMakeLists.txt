# The page's files become string literals when CMake configures, so that clang-tidy finds them too.
file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(page_literals "")
foreach(file IN LISTS page_files)
  get_filename_component(name ${file} NAME)
  file(READ ${file} text)
  string(APPEND page_literals "{\"${name}\", R\"iwf_page(${text})iwf_page\"},\n")
endforeach()
file(CONFIGURE OUTPUT page_files.inc CONTENT "@page_literals@" @ONLY)

iwf_library(web
  SOURCES guard.cpp listener.cpp message.cpp page.cpp sampler.cpp server.cpp snapshot.cpp
  USES iwf_metrics
  HIDES Boost::headers nlohmann_json::nlohmann_json OpenSSL::Crypto Threads::Threads)
target_include_directories(iwf_web PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# A change of the page then does not compile Beast again.
set_source_files_properties(page.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
