add_library(textbook SHARED textbook.cpp)
target_compile_options(textbook PRIVATE -O3 -march=native)

add_executable(leading_ones leading_ones.cpp)
target_link_libraries(leading_ones PRIVATE onefifth::core textbook)

add_library(patches SHARED patches.cpp)
target_link_libraries(patches PRIVATE onefifth::core)
