iwf_python_tests(daemon)
