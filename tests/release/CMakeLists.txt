# What the released manuals show, and what releases stored. These tests know the product only from outside.
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
    get_filename_component(stem ${script} NAME_WE)
    add_test(NAME release/${stem} COMMAND ${BLOCKFIT_PYTHON} -B -m unittest ${stem}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(release/${stem} PROPERTIES ENVIRONMENT BLOCKFIT_CLI=$<TARGET_FILE:blockfit-cli>)
endforeach()

add_executable(release_client library_client.cpp)
set_target_properties(release_client PROPERTIES AUTOMOC OFF)
target_link_libraries(release_client PRIVATE blockfit_library)
add_test(NAME release/library COMMAND release_client ${CMAKE_CURRENT_SOURCE_DIR}/fixtures/rig.csv)

if(BLOCKFIT_PYTHON_PACKAGE)
    find_package(Python REQUIRED COMPONENTS Interpreter)
    add_test(NAME release/python COMMAND ${Python_EXECUTABLE} -B -m pytest --quiet -p no:cacheprovider
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_tests_properties(release/python PROPERTIES ENVIRONMENT
        "PYTHONPATH=${PROJECT_BINARY_DIR}/python;XDG_STATE_HOME=${CMAKE_CURRENT_BINARY_DIR}/state")
endif()
