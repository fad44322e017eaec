find_package(Qt6 REQUIRED COMPONENTS Widgets Svg)

add_executable(blockfit main.cpp)
target_link_libraries(blockfit PRIVATE blockfit_ui)
set_target_properties(blockfit PROPERTIES WIN32_EXECUTABLE ON)
