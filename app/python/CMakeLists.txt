find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
nanobind_add_module(blockfit_python NB_SUPPRESS_WARNINGS PROTECT_STACK ${sources})
blockfit_compile_by_folder(blockfit_python)
target_link_libraries(blockfit_python PRIVATE blockfit_core)
if(LINUX)
    target_link_options(blockfit_python PRIVATE LINKER:--exclude-libs,ALL)
endif()
get_target_property(runtime blockfit_python LINK_LIBRARIES)
list(FILTER runtime INCLUDE REGEX "^nanobind")
set_target_properties(${runtime} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(${runtime} PRIVATE -w)  # not ours to mend

# UDUNITS-2 reads its units from files, which a system that installs the wheel need not have.
find_path(BLOCKFIT_UNIT_DATABASE udunits2.xml HINTS ${UDUNITS_PREFIX} PATH_SUFFIXES share/xml/udunits share/udunits
    REQUIRED)
file(GLOB unit_files ${BLOCKFIT_UNIT_DATABASE}/*.xml)

# The build tree has the whole package, for PYTHONPATH=build/python.
set(package ${PROJECT_BINARY_DIR}/python/blockfit)
set_target_properties(blockfit_python PROPERTIES
    OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)
file(COPY ${unit_files} DESTINATION ${package}/units)
file(GLOB scripts CONFIGURE_DEPENDS blockfit/*.py)
foreach(script IN LISTS scripts)
    cmake_path(GET script FILENAME name)
    file(CREATE_LINK ${script} ${package}/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()

# Only a wheel asks for this component.
install(TARGETS blockfit_python DESTINATION blockfit COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${unit_files} DESTINATION blockfit/units COMPONENT python EXCLUDE_FROM_ALL)
