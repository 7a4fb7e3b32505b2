iwf_python_tests(bench)
# rtpengine takes any port of its range, which overlaps those of the other tests.
set_tests_properties(bench.bench PROPERTIES RUN_SERIAL ON)
