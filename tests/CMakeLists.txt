find_package(GTest CONFIG REQUIRED)
include(GoogleTest)
add_subdirectory(emulator)

add_library(coevo_test_support OBJECT support/fixtures.cpp engine/chains_test.cpp)
target_include_directories(coevo_test_support PUBLIC .)
target_compile_definitions(coevo_test_support PRIVATE COEVO_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(coevo_test_support PUBLIC coevo_host GTest::gmock_main)
target_compile_options(coevo_test_support PUBLIC -O1)  # the time goes into compiling tests, not running them

# Everything, with the CUDA back end under the emulator.
file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
list(FILTER sources EXCLUDE REGEX "chains_test")
add_executable(coevo-tests ${sources} support/master_equation.cpp)
target_link_libraries(coevo-tests PRIVATE coevo_test_support coevo_host coevo_emulated_gpu)
target_compile_definitions(coevo-tests PRIVATE COEVO_EMULATED COEVO_PROGRAM="$<TARGET_FILE:coevo_program>")
target_precompile_headers(coevo-tests PRIVATE support/fixtures.hpp)
set_source_files_properties(support/master_equation.cpp engine/poisson_test.cpp PROPERTIES
  COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
add_dependencies(coevo-tests coevo_program)
gtest_discover_tests(coevo-tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

if(COEVO_HAS_CUDA)
  target_compile_definitions(coevo-tests PRIVATE COEVO_HAS_CURAND)
  target_include_directories(coevo-tests SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})

  # The same device tests on real GPUs. They are skipped where there is none.
  add_executable(coevo-gpu-tests cuda/bit_for_bit_test.cpp)
  target_link_libraries(coevo-gpu-tests PRIVATE coevo_test_support coevo_host coevo_gpu)
  add_test(NAME OnRealGpus COMMAND coevo-gpu-tests --gtest_filter=-Backends/Chains.*/0)
  set_tests_properties(OnRealGpus PROPERTIES SKIP_REGULAR_EXPRESSION "PASSED  \\] 0 tests")
endif()
