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

# The catalogue of laws and the kinds of quantity are data, compiled in.
foreach(data catalogue kinds)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS laws/${data}.txt)
    file(READ laws/${data}.txt bytes HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes ${bytes})
    file(CONFIGURE OUTPUT generated/${data}_bytes.inc CONTENT "@bytes@\n" @ONLY)
endforeach()

if(BLOCKFIT_XLS)
    pkg_check_modules(REVENGE REQUIRED IMPORTED_TARGET librevenge-stream-0.0)
endif()

function(blockfit_add_core target type)
    add_library(${target} ${type} ${ARGN})
    blockfit_compile_by_folder(${target})
    if(NOT MSVC)
        target_compile_options(${target} PRIVATE -Werror=switch -Werror=return-type)  # see formula/operators.h
    endif()
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
    target_include_directories(${target} SYSTEM PRIVATE ${UDUNITS_INCLUDE_DIR})
    target_compile_definitions(${target} PUBLIC BLOCKFIT_VERSION="${PROJECT_VERSION}")
    target_link_libraries(${target}
        PUBLIC fmt::fmt
        PRIVATE absl::time Boost::headers Eigen3::Eigen EXPAT::EXPAT hwy::hwy ICU::i18n ICU::uc
                nlohmann_json::nlohmann_json PkgConfig::LIBZIP PkgConfig::MUPARSER PkgConfig::UCHARDET TBB::tbb
                ${UDUNITS_LIBRARY})
    if(BLOCKFIT_XLS)
        target_link_libraries(${target} PRIVATE PkgConfig::REVENGE)
    else()
        target_compile_definitions(${target} PUBLIC BLOCKFIT_WITHOUT_XLS)
    endif()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
if(BLOCKFIT_DEV)
    # Only the folders in which a search spends its time are optimised. They need a precompiled header of their own.
    set(numerics ${sources})
    list(FILTER numerics INCLUDE REGEX "^(base|formula|form|fit|score|structure|engines|dynamics)/")
    list(REMOVE_ITEM sources ${numerics})
    blockfit_add_core(blockfit_numerics OBJECT ${numerics})
    target_compile_options(blockfit_numerics PRIVATE -O1)
    list(APPEND sources $<TARGET_OBJECTS:blockfit_numerics>)
endif()
blockfit_add_core(blockfit_core ${BLOCKFIT_LIBRARY_TYPE} ${sources})
