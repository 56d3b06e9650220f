cmake_minimum_required(VERSION 3.20)
project(example LANGUAGES CXX)

add_subdirectory(../.. onefifth)  # the clone
add_executable(example main.cpp)
target_link_libraries(example PRIVATE onefifth::core)
