iwf_python_tests(docs)
