# Installs everything, and builds a program that knows BlockFit only through that installation.
add_test(NAME package/outside_program
    COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/work
            -DCOMPILER=${CMAKE_CXX_COMPILER} "-DFLAGS=${CMAKE_CXX_FLAGS}"
            -P ${CMAKE_CURRENT_SOURCE_DIR}/build_outside.cmake)

# Puts the program before the compiler's warnings and clang-tidy too.
add_library(outside_checked OBJECT outside/main.cpp)
target_link_libraries(outside_checked PRIVATE blockfit_library)
