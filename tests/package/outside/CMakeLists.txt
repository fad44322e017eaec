cmake_minimum_required(VERSION 3.25)
project(Outside LANGUAGES CXX)

find_package(BlockFit 0.1 REQUIRED)  # as the first manual shows
add_executable(outside main.cpp)
target_link_libraries(outside PRIVATE BlockFit::BlockFit)
