find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
set(CMAKE_AUTOMOC ON)

# The first Python on the path may not be the one that the system's packages are for.
function(blockfit_check_python usable candidate)
    execute_process(COMMAND ${candidate} -c "import numpy, scipy, sys; assert sys.version_info >= (3, 11)"
        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(failed)
        set(${usable} FALSE PARENT_SCOPE)
    endif()
endfunction()
find_program(BLOCKFIT_PYTHON NAMES python3 python VALIDATOR blockfit_check_python DOC "Python with NumPy and SciPy")
if(NOT BLOCKFIT_PYTHON)
    message(FATAL_ERROR "The tests need Python 3.11 with NumPy and SciPy: run scripts/install-packages test")
endif()

add_library(blockfit_test_main STATIC support/sample_equations.cpp support/test_main.cpp)
target_link_libraries(blockfit_test_main PUBLIC blockfit_core ICU::uc PkgConfig::LIBZIP Qt6::Test)
target_compile_definitions(blockfit_test_main PUBLIC BLOCKFIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(NOT MSVC)
    target_compile_options(blockfit_test_main PUBLIC -O0)  # the time is spent in the product, and this builds faster
endif()

add_custom_target(core_tests)

# One program for a folder of tests, and one CTest entry for each *_test.cpp in it, labelled core, cli or ui.
function(blockfit_add_tests folder)
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    if(NOT sources)
        return()
    endif()
    get_filename_component(name ${folder} NAME)
    add_executable(${name}_tests ${sources})
    blockfit_compile_by_folder(${name}_tests)
    if(NOT BLOCKFIT_UNITY)
        target_precompile_headers(${name}_tests PRIVATE <QTest>)
    endif()
    target_link_libraries(${name}_tests PRIVATE blockfit_test_main ${ARGN})
    string(REGEX MATCH "^[^/]+" label ${folder})
    if(label STREQUAL "core")
        add_dependencies(core_tests ${name}_tests)
    endif()
    list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
    foreach(source IN LISTS sources)
        get_filename_component(stem ${source} NAME_WE)
        add_test(NAME ${name}/${stem} COMMAND ${name}_tests ${stem})
        set_tests_properties(${name}/${stem} PROPERTIES LABELS ${label} ENVIRONMENT
            "QT_QPA_PLATFORM=offscreen;QTEST_DISABLE_STACK_DUMP=1")
    endforeach()
endfunction()

foreach(folder base formula units table notation form laws problem fit score structure engines search runs dynamics
        project inference steering view workbench export)
    blockfit_add_tests(core/${folder})
endforeach()

add_executable(library_client library/client.cpp)
set_target_properties(library_client PROPERTIES AUTOMOC OFF)
target_link_libraries(library_client PRIVATE blockfit_library)
add_test(NAME library/client COMMAND library_client)

if(BLOCKFIT_PYTHON_PACKAGE)
    add_subdirectory(python)
endif()

blockfit_add_tests(cli)
if(TARGET cli_tests)
    add_dependencies(cli_tests blockfit-cli)
    target_compile_definitions(cli_tests PRIVATE BLOCKFIT_CLI="$<TARGET_FILE:blockfit-cli>")
endif()

if(BLOCKFIT_WINDOW)
    blockfit_add_tests(ui blockfit_ui)
endif()

add_subdirectory(bench)
add_subdirectory(fuzz)
add_subdirectory(release)
