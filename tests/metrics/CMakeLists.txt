iwf_python_tests(metrics)
