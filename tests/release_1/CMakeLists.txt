cmake_minimum_required(VERSION 3.22)
project(release_1 LANGUAGES CXX)

find_package(episweep 1 REQUIRED)

add_executable(flu flu.cpp)
target_link_libraries(flu PRIVATE episweep::episweep)

# This target held `run_sweep`, and brought the layers below it.
add_executable(sweep sweep.cpp)
target_link_libraries(sweep PRIVATE episweep::episweep_cluster)

# One file includes every header but chart.hpp, whose `Curve` has always clashed with another.
file(STRINGS headers.txt headers)
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
set(chart ${headers})
list(FILTER chart INCLUDE REGEX "/chart.hpp")
list(REMOVE_ITEM headers ${chart})
file(WRITE "${PROJECT_BINARY_DIR}/all_headers.hpp" ${headers})
file(WRITE "${PROJECT_BINARY_DIR}/chart.cpp" ${chart})

set(layers options base random network models sweep store cluster analysis)
list(TRANSFORM layers PREPEND episweep::episweep_)
add_library(names OBJECT names.cpp "${PROJECT_BINARY_DIR}/chart.cpp")
target_include_directories(names PRIVATE "${PROJECT_BINARY_DIR}")
target_link_libraries(names PRIVATE ${layers} hwy::hwy hdf5::hdf5 tomlplusplus::tomlplusplus)
target_compile_options(names PRIVATE -O0 -Wno-psabi)
