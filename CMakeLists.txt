cmake_minimum_required(VERSION 3.22)
project(
  episweep
  VERSION 1.1.0
  DESCRIPTION "Phase diagrams of stochastic epidemic models, on MPI, OpenMP and SIMD"
  LANGUAGES C CXX)

option(EPISWEEP_FETCH "Download and build the small libraries, at pinned versions" OFF)
option(EPISWEEP_TESTS "Build the tests (needs GoogleTest)" OFF)
option(EPISWEEP_BENCH "Build the benchmarks (needs Google Benchmark)" OFF)
option(EPISWEEP_WERROR "Treat compiler warnings as errors" OFF)
option(EPISWEEP_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(EPISWEEP_FUZZ "Build the fuzzers (needs clang++)" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(GNUInstallDirs)
include(Dependencies)
include(Targets)

add_subdirectory(engine)
add_subdirectory(analysis)
add_subdirectory(drivers)
include(Install)

if(EPISWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(EPISWEEP_BENCH)
  add_subdirectory(bench)
endif()
if(EPISWEEP_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
