cmake_minimum_required(VERSION 3.22)
project(rumour LANGUAGES CXX)

find_package(episweep 1 REQUIRED)

add_executable(rumour rumour.cpp)
target_link_libraries(rumour PRIVATE episweep::episweep)
