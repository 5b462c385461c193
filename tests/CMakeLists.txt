find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each layer, from the folder of the same name.
foreach(layer base random network models sweep store cluster analysis commands)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${layer}/*.cpp")
  if(sources)
    add_executable(${layer}_tests ${sources})
    target_link_libraries(${layer}_tests PRIVATE episweep_${layer} GTest::gmock GTest::gtest_main)
    target_compile_definitions(${layer}_tests PRIVATE EPISWEEP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    # The time goes into the library, so optimizing the tests would only slow the build.
    target_compile_options(${layer}_tests PRIVATE -O1)
    gtest_discover_tests(${layer}_tests TEST_PREFIX "${layer}." DISCOVERY_MODE PRE_TEST
                         DISCOVERY_TIMEOUT 60 PROPERTIES LABELS unit)
  endif()
endforeach()
