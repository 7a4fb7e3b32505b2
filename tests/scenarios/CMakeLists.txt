iwf_test(scenarios SOURCES wire.cpp pair.cpp private_storm_test.cpp races_test.cpp storm_test.cpp USES test_rig iwf_sip PkgConfig::Sofia)
target_link_options(scenarios_test PRIVATE LINKER:--wrap=sendto,--wrap=sendmsg)
