find_package(benchmark CONFIG REQUIRED)

add_executable(coevo-bench-kernels kernels.cpp)
target_link_libraries(coevo-bench-kernels PRIVATE coevo_cpu coevo_host coevo_gpu benchmark::benchmark_main)

add_executable(coevo-bench-lanes lanes.cpp)
target_link_libraries(coevo-bench-lanes PRIVATE coevo_cpu coevo_host coevo_emulated_gpu)
