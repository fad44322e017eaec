add_subdirectory(cli)
install(TARGETS blockfit-cli COMPONENT programs)

if(BLOCKFIT_WINDOW AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/window/CMakeLists.txt)
    add_subdirectory(window)
    install(TARGETS blockfit BUNDLE DESTINATION . COMPONENT programs RUNTIME COMPONENT programs)
endif()
