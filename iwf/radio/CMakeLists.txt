iwf_library(radio
  SOURCES adapter.cpp host.cpp outbox.cpp plugin_file.cpp translation.cpp
  USES iwf_base
  HIDES lmr::adapter Threads::Threads ${CMAKE_DL_LIBS})

# Relative, so that an installed tree may be moved.
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
target_compile_definitions(iwf_radio PRIVATE IWF_BIN_TO_LIB="${bin_to_lib}")
