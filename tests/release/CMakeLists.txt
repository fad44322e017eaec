# What release 0.1.0 promised. These tests know the product only by its command line and its public header.
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
    get_filename_component(stem ${script} NAME_WE)
    add_test(NAME release/${stem} COMMAND ${BLOCKFIT_PYTHON} -B -m unittest ${stem}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(release/${stem} PROPERTIES ENVIRONMENT BLOCKFIT_CLI=$<TARGET_FILE:blockfit-cli>)
endforeach()

# One program, recompiled with today's header, and as it was compiled with the released one.
add_executable(recompiled_client library/client.cpp library/layout.cpp)
target_include_directories(recompiled_client PRIVATE ${PROJECT_SOURCE_DIR})
add_executable(released_client library/client.cpp)
target_include_directories(released_client PRIVATE library/released)
foreach(client recompiled_client released_client)
    set_target_properties(${client} PROPERTIES AUTOMOC OFF)
    target_link_libraries(${client} PRIVATE blockfit_library)
    add_test(NAME release/${client} COMMAND ${client} ${CMAKE_CURRENT_SOURCE_DIR}/fixtures/rig.csv)
endforeach()

if(LINUX)
    add_test(NAME release/soname COMMAND ${CMAKE_COMMAND} -E echo $<TARGET_SONAME_FILE_NAME:blockfit_library>)
    set_tests_properties(release/soname PROPERTIES PASS_REGULAR_EXPRESSION "^libblockfit\\.so\\.0\\.1\n$")
endif()
