iwf_test(journal
  SOURCES failures_test.cpp format_test.cpp journal_test.cpp search_test.cpp
  USES iwf_journal)
target_compile_definitions(journal_test PRIVATE FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}")
