find_package(GTest REQUIRED)
include(GoogleTest)

# Only the slow way of unwinding the stack sees past MPI's plug-ins, to the names in leaks.supp.
set(with_mpi ASAN_OPTIONS=fast_unwind_on_malloc=0)

# One program for each layer, from the folder of the same name.
foreach(layer base random network models job sweep store cluster run analysis commands)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${layer}/*.cpp")
  if(sources)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE episweep_${layer} GTest::gmock GTest::gtest_main)
    # The time goes into the library, so optimizing the tests would only slow the build.
    target_compile_options(${layer}_tests PRIVATE -O1)
    list(LENGTH sources count)
    if(count GREATER 3)
      episweep_precompile(${layer}_tests <gmock/gmock.h>)
    endif()
    set(environment "")
    if(layer MATCHES "store|cluster|run|analysis|commands")
      set(environment ENVIRONMENT ${with_mpi})
    endif()
    gtest_discover_tests(${layer}_tests TEST_PREFIX "${layer}." DISCOVERY_MODE PRE_TEST
                         DISCOVERY_TIMEOUT 60 PROPERTIES LABELS unit ${environment})
  endif()
endforeach()

add_executable(episweep_with_coin programs/episweep_with_coin.cpp)
target_link_libraries(episweep_with_coin PRIVATE episweep_commands)
add_executable(flood_channel programs/flood_channel.cpp)
target_link_libraries(flood_channel PRIVATE episweep_cluster)
add_library(stale_file MODULE programs/stale_file.cpp)
target_link_libraries(stale_file PRIVATE episweep_options)

# Never built: it puts into compile_commands.json, for clang-tidy, the sources of other builds.
file(GLOB fuzzers CONFIGURE_DEPENDS "fuzz/*.cpp")
add_library(linted_only OBJECT EXCLUDE_FROM_ALL ${fuzzers} ../drivers/example/rumour.cpp)
target_link_libraries(linted_only PRIVATE episweep_commands)

# One test for each pytest file, so that ctest can run them side by side.
set(EPISWEEP_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest, h5py, xarray and matplotlib")
file(GLOB scripts CONFIGURE_DEPENDS "end_to_end/test_*.py")
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  string(REGEX REPLACE "^test_" "end_to_end." name "${name}")
  add_test(NAME ${name} COMMAND "${EPISWEEP_PYTHON}" -m pytest -q -rs -p no:cacheprovider "${script}")
  set_tests_properties(${name} PROPERTIES
    LABELS end_to_end ENVIRONMENT "EPISWEEP=$<TARGET_FILE:episweep_program>;${with_mpi}")
  if(EPISWEEP_SANITIZE)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 5)  # the file has no light test
  endif()
endforeach()

if(NOT EPISWEEP_SANITIZE)
  add_test(NAME real_slurm COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/with_slurm.sh" "${EPISWEEP_PYTHON}"
           -m pytest -q -p no:cacheprovider "${CMAKE_CURRENT_SOURCE_DIR}/end_to_end/real_slurm.py")
  # It mostly waits for the scheduler, so its cost has it start first.
  set_tests_properties(real_slurm PROPERTIES LABELS end_to_end SKIP_RETURN_CODE 77 COST 1000
                                             ENVIRONMENT "EPISWEEP=$<TARGET_FILE:episweep_program>")
endif()
