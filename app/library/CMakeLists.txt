# A shared library with the core inside it, so that a program that uses it needs none of our dependencies' headers.
add_library(blockfit_library SHARED dynamics.cpp project.cpp table.cpp)
blockfit_compile_by_folder(blockfit_library)
target_link_libraries(blockfit_library PRIVATE blockfit_core)
target_compile_features(blockfit_library PUBLIC cxx_std_20)
target_include_directories(blockfit_library PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(blockfit_library PROPERTIES
    OUTPUT_NAME blockfit
    EXPORT_NAME BlockFit
    DEFINE_SYMBOL BLOCKFIT_BUILDING_LIBRARY
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    CXX_VISIBILITY_PRESET hidden)
if(LINUX)
    target_link_options(blockfit_library PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(BLOCKFIT_DEV)
    return()  # it would need the shared core beside it
endif()
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/BlockFit)
# Source that asks for an earlier version still compiles. The soname is what tells binaries apart.
write_basic_package_version_file(BlockFitConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS blockfit_library EXPORT BlockFit)
install(EXPORT BlockFit NAMESPACE BlockFit:: FILE BlockFitConfig.cmake DESTINATION ${config_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/BlockFitConfigVersion.cmake DESTINATION ${config_folder})
install(DIRECTORY blockfit TYPE INCLUDE)
