option(BLOCKFIT_PYTHON_PACKAGE "Build the Python package, for the Python that has nanobind: Python_EXECUTABLE" OFF)

add_subdirectory(library)

if(BLOCKFIT_PYTHON_PACKAGE)
    add_subdirectory(python)
endif()

add_subdirectory(cli)
install(TARGETS blockfit-cli)

if(BLOCKFIT_WINDOW AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/window/CMakeLists.txt)
    add_subdirectory(window)
    install(TARGETS blockfit BUNDLE DESTINATION .)
endif()
