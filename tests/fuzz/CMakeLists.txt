option(BLOCKFIT_FUZZ "Build the libFuzzer targets; needs clang" OFF)
if(NOT BLOCKFIT_FUZZ)
    # Compiled and linted with the tests all the same, so that they keep up with the core.
    add_library(fuzz_targets OBJECT formula_fuzzer.cpp project_fuzzer.cpp table_fuzzer.cpp)
    target_link_libraries(fuzz_targets PRIVATE blockfit_core)
    return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "BLOCKFIT_FUZZ needs clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# The whole core is instrumented, since every command is run on a project that opens.
set(sanitizers -fsanitize=fuzzer-no-link,address,undefined)
target_compile_definitions(blockfit_core PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(blockfit_core PUBLIC -O1 -gline-tables-only -UNDEBUG ${sanitizers} -fno-sanitize-recover=all)
target_link_options(blockfit_core PUBLIC ${sanitizers})
set_source_files_properties(${PROJECT_SOURCE_DIR}/core/formula/kernels.cpp TARGET_DIRECTORY blockfit_core
    PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")
set(CMAKE_AUTOMOC OFF)

add_custom_target(fuzzers)
foreach(name table formula project)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_libraries(${name}_fuzzer PRIVATE blockfit_core)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name}_fuzzer)
endforeach()
