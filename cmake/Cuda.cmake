# Sets COEVO_HAS_CUDA, and enables the language if nvcc 12 or later is there and can compile.
set(COEVO_HAS_CUDA OFF)
if(COEVO_CUDA)
  find_program(COEVO_NVCC nvcc HINTS ENV CUDA_PATH PATH_SUFFIXES bin PATHS /usr/local/cuda)
endif()
if(NOT COEVO_CUDA OR NOT COEVO_NVCC)
  message(STATUS "coevo: building for the CPU only; the GPU back end needs nvcc 12 or later, and COEVO_CUDA=ON")
  return()
endif()

execute_process(COMMAND ${COEVO_NVCC} --version OUTPUT_VARIABLE nvcc_banner)
if(NOT nvcc_banner MATCHES "release ([0-9]+)" OR CMAKE_MATCH_1 LESS 12)
  message(WARNING "coevo: building for the CPU only, because ${COEVO_NVCC} is older than CUDA 12")
  return()
endif()

if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${COEVO_NVCC})
endif()
separate_arguments(nvcc_flags NATIVE_COMMAND "$ENV{CUDAFLAGS} ${CMAKE_CUDA_FLAGS}")
if(CMAKE_CUDA_HOST_COMPILER)
  list(APPEND nvcc_flags -ccbin ${CMAKE_CUDA_HOST_COMPILER})
elseif(NOT "$ENV{CUDAHOSTCXX}" STREQUAL "")
  list(APPEND nvcc_flags -ccbin $ENV{CUDAHOSTCXX})
endif()

# An nvcc refuses a host compiler that is newer than itself, and enable_language() would then stop the whole build.
set(probe ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/coevo_probe.cu)
file(WRITE ${probe} "#include <string>\n__global__ void probe() {}\n")
execute_process(COMMAND ${CMAKE_CUDA_COMPILER} ${nvcc_flags} -std=c++20 -c ${probe} -o ${probe}.o
  RESULT_VARIABLE failed OUTPUT_VARIABLE complaint ERROR_VARIABLE complaint)
if(failed)
  message(WARNING "coevo: building for the CPU only, because ${CMAKE_CUDA_COMPILER} cannot compile. If it needs an older "
    "host compiler, name one in CUDAHOSTCXX. It says:\n${complaint}")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/GpuGenerations.cmake)
enable_language(CUDA)
# CMake 3.25.1 does not know that nvcc has C++20.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
find_package(CUDAToolkit REQUIRED)

# Packages of nvcc alone lack these, and the build would fail only minutes later. Only nvcc knows where it looks.
function(coevo_require_cuda_headers library)
  set(probe ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/coevo_headers.cu)
  file(WRITE ${probe} "")
  foreach(header ${ARGN})
    file(APPEND ${probe} "#if !__has_include(<${header}>)\ncoevo_lacks(${header})\n#endif\n")
  endforeach()
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} ${nvcc_flags} -E ${probe} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  if(text MATCHES "coevo_lacks\\(([^)]+)\\)")
    message(FATAL_ERROR "coevo: ${CMAKE_CUDA_COMPILER} is there, but ${CMAKE_MATCH_1} of ${library} is not. Install "
      "that part of the CUDA toolkit, or build for the CPU alone with -DCOEVO_CUDA=OFF")
  endif()
endfunction()
coevo_require_cuda_headers(cuRAND curand_kernel.h)
coevo_require_cuda_headers(CCCL cub/warp/warp_scan.cuh thrust/transform_reduce.h cuda/atomic)
set(COEVO_HAS_CUDA ON)
