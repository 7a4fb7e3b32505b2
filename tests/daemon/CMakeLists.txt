iwf_python_tests(daemon)
# It only waits, so it starts first.
set_tests_properties(daemon.silence PROPERTIES COST 40)
