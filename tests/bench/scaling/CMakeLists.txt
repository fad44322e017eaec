add_executable(scaling_bench main.cpp)
target_link_libraries(scaling_bench PRIVATE blockfit_core)
