# Finds every library that the program needs.

include(ParallelLibraries)

find_package(Boost 1.74 CONFIG QUIET HINTS ${BOOST_ROOT} ENV BOOST_ROOT)
if(NOT Boost_FOUND)
  # Headers that were only unpacked have no package. CMake 3.30 deprecates the module that finds them.
  if(POLICY CMP0167)
    cmake_policy(SET CMP0167 OLD)
  endif()
  find_package(Boost 1.74 MODULE REQUIRED)
endif()

find_package(ZLIB REQUIRED)
find_package(EXPAT 2.1 REQUIRED)

if(EPISWEEP_FETCH)
  include(Fetch)
endif()

macro(episweep_missing library)
  message(FATAL_ERROR
    "${library} was not found. Add its folder to CMAKE_PREFIX_PATH, or configure with "
    "-DEPISWEEP_FETCH=ON, which downloads and builds all the small libraries.")
endmacro()

macro(episweep_find_small package version)
  find_package(${package} ${version} QUIET)
  if(NOT ${package}_FOUND)
    episweep_missing("${package} ${version} or later")
  endif()
endmacro()

episweep_find_small(hwy 1.0.3)
episweep_find_small(tomlplusplus 3.3)
episweep_find_small(CLI11 2.1)
episweep_find_small(fmt 9)
episweep_find_small(spdlog 1.10)
episweep_find_small(utf8proc 2.1)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
if(NOT RANDOM123_INCLUDE_DIR)
  episweep_missing(Random123)
endif()
