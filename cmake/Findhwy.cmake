# Finds Highway, whose release 1.0.3 has a CMake package only where a distribution has added one.

find_library(HWY_LIBRARY hwy)
find_path(HWY_INCLUDE_DIR hwy/highway.h)

if(HWY_INCLUDE_DIR)
  # The definitions moved to base.h in later releases.
  file(STRINGS "${HWY_INCLUDE_DIR}/hwy/highway.h" early REGEX "define HWY_(MAJOR|MINOR|PATCH) ")
  file(STRINGS "${HWY_INCLUDE_DIR}/hwy/base.h" late REGEX "define HWY_(MAJOR|MINOR|PATCH) ")
  string(REGEX MATCHALL "[0-9]+" hwy_VERSION "${early};${late}")
  list(JOIN hwy_VERSION . hwy_VERSION)
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(hwy REQUIRED_VARS HWY_LIBRARY HWY_INCLUDE_DIR
                                      VERSION_VAR hwy_VERSION)

if(hwy_FOUND AND NOT TARGET hwy::hwy)
  cmake_path(REPLACE_FILENAME HWY_LIBRARY cmake/hwy/hwy-config.cmake OUTPUT_VARIABLE hwy_package)
  if(EXISTS "${hwy_package}")
    include("${hwy_package}")
  else()
    add_library(hwy::hwy UNKNOWN IMPORTED)
    set_target_properties(hwy::hwy PROPERTIES IMPORTED_LOCATION "${HWY_LIBRARY}"
                                              INTERFACE_INCLUDE_DIRECTORIES "${HWY_INCLUDE_DIR}")
  endif()
endif()
