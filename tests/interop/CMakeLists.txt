iwf_python_tests(interop)
