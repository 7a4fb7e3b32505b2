iwf_python_tests(fleet)
