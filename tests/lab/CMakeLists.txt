iwf_test(ladder SOURCES ladder_test.cpp USES lab)
iwf_python_tests(lab)
