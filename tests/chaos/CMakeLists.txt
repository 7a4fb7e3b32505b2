# Each usually takes 15 s, and 50 s if it has to wait for the home's correction.
set(short_run Python3::Interpreter ${PROJECT_SOURCE_DIR}/tools/chaos --iwfd $<TARGET_FILE:iwfd>
              --kills 10 --length 8 --watch 1 --seed 1)
add_test(NAME chaos COMMAND ${short_run})
add_test(NAME chaos.relay COMMAND ${short_run} --relay)
set_tests_properties(chaos chaos.relay PROPERTIES COST 30)

iwf_python_tests(chaos)
