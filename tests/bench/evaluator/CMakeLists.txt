find_package(PkgConfig REQUIRED)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
add_executable(evaluator_bench main.cpp)
target_link_libraries(evaluator_bench PRIVATE blockfit_core PkgConfig::MUPARSER)
