find_package(Boost CONFIG REQUIRED COMPONENTS context)
find_path(THRUST_INCLUDE thrust/reduce.h HINTS ${CUDAToolkit_INCLUDE_DIRS} PATH_SUFFIXES cccl REQUIRED)

# The back end's .cu files, as C++. Each is included from a stub, since a file has one language in a project.
set(stubs "")
foreach(kernel IN LISTS COEVO_KERNELS)
  cmake_path(GET kernel STEM name)
  set(stub ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  coevo_write_includes(${stub} ${kernel})
  list(APPEND stubs ${stub})
  # Only one sanitizer can see the kernels' accesses. Under ASan the emulator finds no races.
  if(name MATCHES "_kernels$" AND NOT COEVO_SANITIZE)
    set_source_files_properties(${stub} PROPERTIES COMPILE_DEFINITIONS "COEVO_EMULATED_KERNEL;COEVO_CHECKED"
      COMPILE_OPTIONS "-O2;-fsanitize=thread;$<$<CXX_COMPILER_ID:GNU>:--param=tsan-instrument-func-entry-exit=0>")  # see accesses.cpp
  endif()
endforeach()

add_library(coevo_emulated_gpu OBJECT accesses.cpp device.cpp scheduler.cpp ${stubs} ${COEVO_ORCHESTRATION})
coevo_compile_as_one(coevo_emulated_gpu orchestration SOURCES ${COEVO_ORCHESTRATION})
target_include_directories(coevo_emulated_gpu PUBLIC . ${PROJECT_SOURCE_DIR}/cuda)
target_include_directories(coevo_emulated_gpu SYSTEM PRIVATE ${THRUST_INCLUDE})
target_compile_definitions(coevo_emulated_gpu PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP)
target_link_libraries(coevo_emulated_gpu PUBLIC coevo_engine Boost::context)

# The whole program on emulated GPUs. Its timings mean nothing.
add_executable(coevo-emulated ${PROJECT_SOURCE_DIR}/apps/main/main.cpp)
target_link_libraries(coevo-emulated PRIVATE coevo_commands coevo_cpu coevo_host coevo_emulated_gpu)
