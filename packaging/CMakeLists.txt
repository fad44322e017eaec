# What is installed beside the programs, and the Debian package: `cmake --build build --target package`.

# Whatever `cmake --install` needs, without the tests.
add_custom_target(installable)
add_dependencies(installable blockfit-cli blockfit_library)
if(TARGET blockfit)
    add_dependencies(installable blockfit)
endif()

if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT examples.stamp
        COMMAND ${CMAKE_COMMAND} -DCLI=$<TARGET_FILE:blockfit-cli> -P ${CMAKE_CURRENT_SOURCE_DIR}/write_examples.cmake
        DEPENDS blockfit-cli write_examples.cmake VERBATIM)
    add_custom_target(example_tables ALL DEPENDS examples.stamp)
    add_dependencies(installable example_tables)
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
    # Qt loads these at run time, so dpkg-shlibdeps cannot see them. Debian 13 has split the SVG plugins off.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS
        "qt6-qpa-plugins, qt6-wayland, qt6-svg-plugins | libqt6svg6 (<< 6.7.2-5~), fonts-dejavu-core, fonts-stix")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "hicolor-icon-theme, shared-mime-info")
endif()

set(CPACK_GENERATOR DEB)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS ${CPACK_DEBIAN_PACKAGE_DEPENDS} tzdata)
set(CPACK_PACKAGE_CONTACT "The BlockFit project" CACHE STRING "The package's maintainer, as Name <address>")
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian/finish_files.cmake)
set(CPACK_POST_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian/use_trigger.cmake)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "BlockFit splits a function into a sum of blocks and each block into a product
of factors, finds a formula for each, and exports LaTeX, code or a report.")
include(CPack)
