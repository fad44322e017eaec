add_subdirectory(library)

add_subdirectory(cli)
install(TARGETS blockfit-cli)

if(BLOCKFIT_WINDOW AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/window/CMakeLists.txt)
    add_subdirectory(window)
    install(TARGETS blockfit BUNDLE DESTINATION .)
endif()
