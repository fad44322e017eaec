find_package(CLI11 2.1 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(blockfit-cli ${sources})
target_link_libraries(blockfit-cli PRIVATE blockfit_core CLI11::CLI11)
blockfit_compile_by_folder(blockfit-cli)
if(NOT MSVC AND CMAKE_BUILD_TYPE STREQUAL "Release")
    # It runs once, and is slow to compile. At -O0 its copies of inline library code would serve the whole program.
    set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O1)
endif()
