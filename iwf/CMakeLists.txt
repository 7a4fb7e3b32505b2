# One library for each folder, named iwf_<folder>. USES is what its headers need, and HIDES what
# only its sources see: that keeps Sofia inside sip/, and sockets out of the roles.
function(iwf_library folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES;HIDES")
  add_library(iwf_${folder} STATIC ${arg_SOURCES})
  target_include_directories(iwf_${folder} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(iwf_${folder} PUBLIC ${arg_USES} PRIVATE ${arg_HIDES} fmt::fmt)
endfunction()

add_subdirectory(base)
add_subdirectory(loop)
add_subdirectory(settings)
add_subdirectory(radio)
add_subdirectory(signalling)
add_subdirectory(sip)
add_subdirectory(status)
