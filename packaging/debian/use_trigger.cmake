# CPack runs this on the finished package. It always adds scripts that call ldconfig, where Debian wants a trigger.
set(unpacked ${CPACK_TOPLEVEL_DIRECTORY}/unpacked)
execute_process(COMMAND dpkg-deb --raw-extract ${CPACK_PACKAGE_FILES} ${unpacked} COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${unpacked}/DEBIAN/postinst ${unpacked}/DEBIAN/postrm)
file(WRITE ${unpacked}/DEBIAN/triggers "activate-noawait ldconfig\n")
execute_process(COMMAND chmod -R u=rwX,go=rX ${unpacked} COMMAND_ERROR_IS_FATAL ANY)  # whatever the umask was
execute_process(COMMAND dpkg-deb --root-owner-group -Zgzip --build ${unpacked} ${CPACK_PACKAGE_FILES}
    OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
