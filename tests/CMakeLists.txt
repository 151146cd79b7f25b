find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_library(coevo_test_support OBJECT support/fixtures.cpp support/paths.cpp support/random_model.cpp engine/chains_test.cpp)
target_include_directories(coevo_test_support PUBLIC .)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "COEVO_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\";COEVO_PROGRAMS=\"${CMAKE_RUNTIME_OUTPUT_DIRECTORY}\"")
target_link_libraries(coevo_test_support PUBLIC coevo_host GTest::gmock_main)
target_compile_options(coevo_test_support PUBLIC ${light_optimization})

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
list(FILTER sources EXCLUDE REGEX "chains_test")
add_executable(coevo-tests)
if(COEVO_SANITIZE STREQUAL thread)
  target_link_libraries(coevo-tests PRIVATE coevo_cpu coevo_gpu)
  target_compile_definitions(coevo-tests PRIVATE COEVO_SANITIZED)
elseif(COEVO_SANITIZE)
  add_subdirectory(emulator)
  target_link_libraries(coevo-tests PRIVATE coevo_cpu coevo_emulated_gpu)
  target_compile_definitions(coevo-tests PRIVATE COEVO_SANITIZED COEVO_EMULATED)
else()
  add_subdirectory(emulator)
  # The CPU back end again, with its assertions.
  add_library(coevo_checked_cpu OBJECT ${COEVO_CPU_SOURCES})
  coevo_compile_as_one(coevo_checked_cpu checked_cpu SOURCES ${COEVO_CPU_SOURCES})
  target_link_libraries(coevo_checked_cpu PRIVATE coevo_host)
  target_compile_definitions(coevo_checked_cpu PUBLIC COEVO_CHECKED)
  target_compile_options(coevo_checked_cpu PRIVATE -O2)
  target_link_libraries(coevo-tests PRIVATE coevo_checked_cpu coevo_emulated_gpu)
  target_compile_definitions(coevo-tests PRIVATE COEVO_EMULATED)
endif()
if(COEVO_SANITIZE STREQUAL thread)
  list(FILTER sources INCLUDE REGEX threads_test)
else()
  target_sources(coevo-tests PRIVATE support/master_equation.cpp)
endif()
target_sources(coevo-tests PRIVATE ${sources})
target_link_libraries(coevo-tests PRIVATE coevo_test_support coevo_commands coevo_host ZLIB::ZLIB)
if(COEVO_HAS_MPI)
  target_compile_definitions(coevo-tests PRIVATE COEVO_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()
set_source_files_properties(support/master_equation.cpp engine/poisson_test.cpp PROPERTIES COMPILE_OPTIONS -O2)
if(NOT COEVO_SANITIZE STREQUAL thread)
  coevo_compile_together(coevo-tests tests
    FOLDERS apps continuation cuda engine execution general model network outcomes plan report simulation statistics steady storage theory time traits
    EXCEPT engine/chains_test.cpp engine/poisson_test.cpp)
  coevo_precompile_libraries(coevo-tests <gmock/gmock.h>)
endif()
gtest_discover_tests(coevo-tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

if(COEVO_HAS_CUDA)
  target_compile_definitions(coevo-tests PRIVATE COEVO_HAS_CURAND)
  target_include_directories(coevo-tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})

  # The same device tests on real GPUs. They are skipped where there is none.
  # Their files are in a group of coevo-tests, and so this target would compile nothing of them if it only listed them.
  coevo_write_includes(${CMAKE_CURRENT_BINARY_DIR}/on_real_gpus.cpp cuda/bit_for_bit_test.cpp cuda/outcomes_test.cpp
    cuda/windows_test.cpp)
  add_executable(coevo-gpu-tests ${CMAKE_CURRENT_BINARY_DIR}/on_real_gpus.cpp)
  target_link_libraries(coevo-gpu-tests PRIVATE coevo_test_support coevo_cpu coevo_host coevo_gpu)
  add_test(NAME OnRealGpus COMMAND coevo-gpu-tests --gtest_filter=-Backends/Chains.*/0)
  set_tests_properties(OnRealGpus PROPERTIES SKIP_REGULAR_EXPRESSION "PASSED  \\] 0 tests")

  # The program's own objects with the shared CUDA runtime, in whose place .ci/compare-ptx puts an interpreter of PTX.
  add_executable(coevo-shared-runtime EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/apps/main/main.cpp
    $<TARGET_OBJECTS:coevo_gpu>)
  target_link_libraries(coevo-shared-runtime PRIVATE coevo_commands coevo_cpu coevo_host CUDA::cudart)
  set_target_properties(coevo-shared-runtime PROPERTIES CUDA_RUNTIME_LIBRARY None)
endif()

if(COEVO_PYTHON)
  file(GLOB suites CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/tests/test_*.py)
  foreach(suite IN LISTS suites)
    cmake_path(GET suite STEM name)
    add_test(NAME Python.${name} COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${suite})
    set_tests_properties(Python.${name} PROPERTIES TIMEOUT 300 COST 100 ENVIRONMENT_MODIFICATION
      "PYTHONPATH=set:${PROJECT_BINARY_DIR}/python;PATH=path_list_prepend:${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
  endforeach()
endif()
