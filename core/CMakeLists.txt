find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(EXPAT REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(REVENGE REQUIRED IMPORTED_TARGET librevenge-stream-0.0)
pkg_check_modules(UDUNITS REQUIRED IMPORTED_TARGET udunits)

# The catalogue of laws is data, compiled in.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS laws/catalogue.txt)
file(READ laws/catalogue.txt catalogue HEX)
string(REGEX REPLACE "(..)" "0x\\1," catalogue ${catalogue})
file(CONFIGURE OUTPUT generated/catalogue_bytes.inc CONTENT "@catalogue@\n" @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(blockfit_core STATIC ${sources})
blockfit_compile_by_folder(blockfit_core)
if(NOT MSVC)
    target_compile_options(blockfit_core PRIVATE -Werror=switch -Werror=return-type)  # see formula/operators.h
endif()
target_include_directories(blockfit_core PUBLIC ${PROJECT_SOURCE_DIR} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_compile_definitions(blockfit_core PUBLIC BLOCKFIT_VERSION="${PROJECT_VERSION}")
target_link_libraries(blockfit_core
    PUBLIC fmt::fmt
    PRIVATE Boost::headers Eigen3::Eigen EXPAT::EXPAT hwy::hwy ICU::i18n ICU::uc nlohmann_json::nlohmann_json
            PkgConfig::LIBZIP PkgConfig::MUPARSER PkgConfig::REVENGE PkgConfig::UDUNITS TBB::tbb)
