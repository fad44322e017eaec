cmake_minimum_required(VERSION 3.25)
project(BlockFit VERSION 0.2.0 DESCRIPTION "Finds the formula behind a table" LANGUAGES CXX)

option(BLOCKFIT_WINDOW "Build the Qt window; off leaves the core and the command line, which need no Qt" ON)
option(BLOCKFIT_XLS "Read .xls workbooks, which needs librevenge" ON)
option(BLOCKFIT_TESTS "Build the tests and benchmarks" OFF)
option(BLOCKFIT_UNITY "Compile each folder as one unit, which is much quicker from scratch" ON)
option(BLOCKFIT_DEV "Rebuild quickly after an edit; not for installing. See the preset dev" OFF)
option(BLOCKFIT_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_COMPILE_WARNING_AS_ERROR ${BLOCKFIT_WERROR})
if(NOT MSVC)
    # The hot loops are written in SIMD by hand, so -O3 would add only build time.
    string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
    add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -fno-semantic-interposition)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 raises these falsely inside std::string, std::vector and its own AVX-512 headers.
    add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

include(GNUInstallDirs)

set(BLOCKFIT_LIBRARY_TYPE STATIC)
if(BLOCKFIT_DEV)
    # An edit relinks one shared library, with the fastest linker at hand, and none of the programs that use it.
    set(BLOCKFIT_LIBRARY_TYPE SHARED)
    set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
    set(CMAKE_AUTOGEN_ORIGIN_DEPENDS OFF)
    set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
    include(CheckLinkerFlag)
    foreach(linker mold lld gold)
        check_linker_flag(CXX -fuse-ld=${linker} BLOCKFIT_HAS_${linker})
        if(BLOCKFIT_HAS_${linker})
            add_link_options(-fuse-ld=${linker})
            break()
        endif()
    endforeach()
endif()

# Library headers take most of the compile time. This parses them once for each folder or, without unity, precompiles
# the ones that most files reach.
function(blockfit_compile_by_folder target)
    if(NOT BLOCKFIT_UNITY)
        target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <cmath> <filesystem> <functional> <map> <memory>
            <optional> <span> <stop_token> <string> <vector> <fmt/format.h>)
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${BLOCKFIT_UNITY} UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    list(FILTER sources EXCLUDE REGEX "kernels\\.cpp$")  # includes itself once for each instruction set
    foreach(source IN LISTS sources)
        get_filename_component(source ${source} ABSOLUTE)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME name)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
    endforeach()
endfunction()

add_subdirectory(core)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[^ ]*undefined")
    # UBSan's checks in every inlined SIMD operation take minutes to compile. AddressSanitizer still sees these loops.
    # Tracking the scopes of their vectors would keep those out of registers, and double the time of a search.
    file(GLOB_RECURSE kernels core/kernels.cpp)
    set_source_files_properties(${kernels} DIRECTORY core PROPERTIES
        COMPILE_OPTIONS "-O2;-fno-sanitize=undefined;-fno-sanitize-address-use-after-scope")
endif()
if(CMAKE_BUILD_TYPE STREQUAL "Sanitized")
    # The tests spend little time in these folders, and with the same checks they compile much sooner so.
    # The option goes on the unity files, since a source with options of its own would be left out of them.
    foreach(folder export inference laws notation problem project reader search steering store table units view
            workbench workbook)
        set_source_files_properties(${PROJECT_BINARY_DIR}/core/CMakeFiles/blockfit_core.dir/Unity/unity_${folder}_cxx.cxx
            DIRECTORY core PROPERTIES COMPILE_OPTIONS -Og)
    endforeach()
endif()
if(BLOCKFIT_WINDOW)
    add_subdirectory(ui)
endif()
add_subdirectory(app)
if(BLOCKFIT_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(NOT BLOCKFIT_DEV)
    add_subdirectory(packaging)
    if(BLOCKFIT_TESTS)
        add_subdirectory(tests/package)
    endif()
endif()
