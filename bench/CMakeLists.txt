find_package(benchmark REQUIRED)
find_package(GTest REQUIRED)

# The baselines get every advantage that a compiler can give them.
file(GLOB plain_sources CONFIGURE_DEPENDS "plain/*.cpp")
add_library(episweep_plain STATIC ${plain_sources})
target_compile_features(episweep_plain PUBLIC cxx_std_20)
target_include_directories(episweep_plain PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_options(episweep_plain PRIVATE -O3 -march=native)

# One program for each *_bench.cpp.
file(GLOB sources CONFIGURE_DEPENDS "*_bench.cpp")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE episweep_models episweep_plain GTest::gtest
                                        benchmark::benchmark_main)
endforeach()
target_link_libraries(master_bench PRIVATE episweep_cluster)
