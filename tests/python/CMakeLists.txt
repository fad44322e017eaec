find_package(Python REQUIRED COMPONENTS Interpreter)

# One entry for them all, since importing the libraries takes longer than most of the tests.
add_test(NAME python/package COMMAND ${Python_EXECUTABLE} -m pytest --quiet -p no:cacheprovider
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python/package PROPERTIES LABELS python COST 100 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;BLOCKFIT_CLI=$<TARGET_FILE:blockfit-cli>")
