iwf_python_tests(install)
