cmake_minimum_required(VERSION 3.20)
project(ensemble LANGUAGES CXX)

find_package(coevo REQUIRED)
add_executable(ensemble ensemble.cpp)
target_link_libraries(ensemble PRIVATE coevo::coevo)
