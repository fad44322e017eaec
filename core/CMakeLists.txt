find_package(absl REQUIRED CONFIG)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(Eigen3 REQUIRED CONFIG)  # 3.4 and 5 share no way of asking for either
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "BlockFit needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(EXPAT REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(UCHARDET REQUIRED IMPORTED_TARGET uchardet)
# UDUNITS has a pkg-config file only where a distribution adds one.
find_path(UDUNITS_INCLUDE_DIR udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)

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
    PRIVATE absl::time Boost::headers Eigen3::Eigen EXPAT::EXPAT hwy::hwy ICU::i18n ICU::uc
            nlohmann_json::nlohmann_json PkgConfig::LIBZIP PkgConfig::MUPARSER PkgConfig::UCHARDET TBB::tbb
            ${UDUNITS_LIBRARY})
target_include_directories(blockfit_core SYSTEM PRIVATE ${UDUNITS_INCLUDE_DIR})

if(BLOCKFIT_XLS)
    pkg_check_modules(REVENGE REQUIRED IMPORTED_TARGET librevenge-stream-0.0)
    target_link_libraries(blockfit_core PRIVATE PkgConfig::REVENGE)
else()
    target_compile_definitions(blockfit_core PUBLIC BLOCKFIT_WITHOUT_XLS)
endif()
