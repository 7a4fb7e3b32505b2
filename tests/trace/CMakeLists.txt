iwf_python_tests(trace)
