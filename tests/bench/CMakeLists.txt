iwf_python_tests(bench)
