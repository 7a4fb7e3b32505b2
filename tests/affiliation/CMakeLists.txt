iwf_test(affiliation SOURCES client_test.cpp join_test.cpp owner_test.cpp USES test_rig)
