iwf_library(journal
  SOURCES file.cpp folder.cpp format.cpp history.cpp inspection.cpp journal.cpp reading.cpp
          searcher.cpp sqlite.cpp states.cpp writer.cpp
  USES iwf_loop
  HIDES SQLite::SQLite3 Threads::Threads)
