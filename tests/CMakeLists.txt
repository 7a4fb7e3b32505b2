find_package(doctest REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

set(IWF_REFERENCE_DIR "${PROJECT_SOURCE_DIR}/../shared" CACHE PATH
    "Outside schemas and samples; the tests that read them are skipped if it is missing")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

add_library(test_main STATIC support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest fmt::fmt)
target_include_directories(test_main PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# Test code runs once, so it is compiled for a quick build.
add_compile_options(-O0)

# One doctest program.
function(iwf_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  add_executable(${name}_test ${arg_SOURCES})
  target_link_libraries(${name}_test PRIVATE test_main ${arg_USES})
  add_test(NAME ${name} COMMAND ${name}_test)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "IWF_REFERENCE_DIR=${IWF_REFERENCE_DIR}")
endfunction()

# One test for each test_*.py of the current folder. They drive the built programs from outside.
function(iwf_python_tests folder)
  file(GLOB files CONFIGURE_DEPENDS test_*.py)
  foreach(file IN LISTS files)
    get_filename_component(module ${file} NAME_WE)
    string(REGEX REPLACE "^test_" "${folder}." name ${module})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest -v tests.${folder}.${module}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "IWF_BUILD_DIR=${PROJECT_BINARY_DIR};IWF_REFERENCE_DIR=${IWF_REFERENCE_DIR}")
  endforeach()
endfunction()

add_subdirectory(adapters)
add_subdirectory(dmr)
add_subdirectory(analog)
add_subdirectory(base)
add_subdirectory(sip)
add_subdirectory(speech)
add_subdirectory(settings)
add_subdirectory(support)
add_subdirectory(signalling)
add_subdirectory(participating)
add_subdirectory(affiliation)
add_subdirectory(scenarios)
add_subdirectory(status)
add_subdirectory(journal)
add_subdirectory(chaos)
add_subdirectory(core)
add_subdirectory(floor)
add_subdirectory(docs)
add_subdirectory(lab)
add_subdirectory(daemon)
add_subdirectory(interop)
add_subdirectory(controlling)
add_subdirectory(private_calls)
add_subdirectory(bridge)
