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

find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FUZZED REQUIRED IMPORTED_TARGET expat icu-i18n icu-uc libhwy libzip muparser)
set(CMAKE_AUTOMOC OFF)

# Only the parsers and what they call, since instrumented code is slow to build.
set(core ${PROJECT_SOURCE_DIR}/core)
file(GLOB parsers CONFIGURE_DEPENDS
    ${core}/expr/parse*.cpp ${core}/data/*.cpp ${core}/data/reader/*.cpp ${core}/io/project*.cpp)
list(FILTER parsers EXCLUDE REGEX "examples")
foreach(helper expr/code_points expr/evaluator expr/expression expr/kernels expr/print expr/tape io/atomic_file
               io/postfix io/wording search/options)
    list(APPEND parsers ${core}/${helper}.cpp)
endforeach()

add_library(fuzzed_core STATIC ${parsers})
target_include_directories(fuzzed_core PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(fuzzed_core PUBLIC BLOCKFIT_VERSION="${PROJECT_VERSION}" _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed_core PUBLIC
    -O1 -gline-tables-only -UNDEBUG -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzzed_core PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_core PUBLIC fmt::fmt PkgConfig::FUZZED)
set_source_files_properties(${core}/expr/kernels.cpp PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")

add_custom_target(fuzzers)
foreach(name table formula project)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_libraries(${name}_fuzzer PRIVATE fuzzed_core)
    add_dependencies(fuzzers ${name}_fuzzer)
endforeach()
