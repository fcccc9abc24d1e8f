# cmake -S . -B build -Dpycartoon_DIR="$(pycartoon-config --cmakedir)" && cmake --build build
cmake_minimum_required(VERSION 3.15)
project(adaptive C)
find_package(pycartoon 0.1 REQUIRED)
add_executable(adaptive adaptive.c)
target_link_libraries(adaptive PRIVATE pycartoon::pycartoon)
