iwf_python_tests(web)
