# What is installed beside the programs, and the Debian package: `cmake --build build --target package`.

if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT examples.stamp
        COMMAND ${CMAKE_COMMAND} -DCLI=$<TARGET_FILE:blockfit-cli> -P ${CMAKE_CURRENT_SOURCE_DIR}/write_examples.cmake
        DEPENDS blockfit-cli write_examples.cmake VERBATIM)
    add_custom_target(example_tables ALL DEPENDS examples.stamp)
    install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/blockfit)
endif()
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/blockfit OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/blockfit)

if(UNIX)
    install(PROGRAMS blockfit-slurm TYPE BIN)
    install(FILES blockfit-cli.1 blockfit-slurm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
if(UNIX AND NOT APPLE AND TARGET blockfit)
    install(FILES blockfit.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES blockfit.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
    install(FILES blockfit.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
    install(FILES ${PROJECT_SOURCE_DIR}/resources/icons/blockfit.svg
        DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
    # Qt loads these at run time, so dpkg-shlibdeps cannot see them.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "qt6-qpa-plugins, libqt6svg6, fonts-dejavu-core, fonts-stix")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "hicolor-icon-theme, shared-mime-info")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The BlockFit project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "BlockFit splits a function into a sum of blocks and each block into a product
of factors, finds a formula for each, and exports LaTeX, code or a report.")
include(CPack)
