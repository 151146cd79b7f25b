cmake_minimum_required(VERSION 3.25)
project(coevo VERSION 0.12.0 DESCRIPTION "Exact ensembles of adaptive networks, with mean-field theory beside them"
  LANGUAGES C CXX)

option(COEVO_CUDA "Build the CUDA back end if nvcc is found" ON)
option(COEVO_MPI "Share work among MPI ranks if MPI is found" ON)
option(COEVO_PYTHON "Build the Python package; needs nanobind" OFF)
option(COEVO_TESTS "Build the tests and the lane emulator" OFF)
option(COEVO_BENCH "Build the benchmarks; needs COEVO_TESTS" OFF)
option(COEVO_FUZZ "Build the fuzzer; needs clang" OFF)
option(COEVO_WERROR "Treat compiler warnings as errors" OFF)
set(COEVO_SANITIZE "" CACHE STRING "Sanitizers for a CPU-only build, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# For code whose time goes into compiling it, and not into running it.
set(least_optimization $<$<CONFIG:Release>:-Og>)
set(light_optimization $<$<CONFIG:Release>:-O1>)
set(usual_optimization $<$<CONFIG:Release>:-O2>)
set(solver_optimization ${light_optimization})
if(COEVO_SANITIZE)
  # Optimizing instrumented code is slow. What the tests spend their time in keeps the level of the build's own flags.
  set(least_optimization -O0)
  set(light_optimization -O0)
  set(usual_optimization "")
  set(solver_optimization "")
  set(COEVO_CUDA OFF)
  set(COEVO_MPI OFF)
  add_compile_options(-fsanitize=${COEVO_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS -DCOEVO_CHECKED)
  # These checks of every pointer double the build's time, and ASan finds most of what they would.
  add_compile_options(-fno-sanitize=null,alignment,vptr,pointer-overflow,object-size)
  add_link_options(-fsanitize=${COEVO_SANITIZE})
endif()

include(cmake/Launcher.cmake)
include(cmake/Unity.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Cuda.cmake)

# The engine's headers, with the flags that all their users need. A fused multiply-add rounds differently,
# and the back ends must give the same bits.
add_library(coevo_engine INTERFACE)
target_include_directories(coevo_engine INTERFACE include)
target_link_libraries(coevo_engine INTERFACE Threads::Threads)
target_compile_options(coevo_engine INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-semantic-interposition;-Wall;-Wextra;-Wshadow;$<$<BOOL:${COEVO_WERROR}>:-Werror>>")
# By default GCC collects its garbage so often that a large file takes a tenth longer.
target_compile_options(coevo_engine INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=ggc-min-heapsize=800000>)

add_subdirectory(cuda)  # first, since its kernel takes the longest to compile
add_subdirectory(host)

add_library(coevo STATIC)
target_link_libraries(coevo PRIVATE coevo_cpu coevo_host coevo_gpu)
target_include_directories(coevo PUBLIC include)
target_compile_features(coevo PUBLIC cxx_std_20)
add_library(coevo::coevo ALIAS coevo)

add_subdirectory(apps)

if(COEVO_PYTHON)
  add_subdirectory(python)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(COEVO_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(COEVO_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(COEVO_BENCH)
    add_subdirectory(bench)
  endif()
endif()
