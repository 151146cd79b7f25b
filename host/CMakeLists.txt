include(${PROJECT_SOURCE_DIR}/cmake/ShippedFiles.cmake)
coevo_embed_files(${CMAKE_CURRENT_BINARY_DIR}/shipped_files.cpp)

# The CPU back end is in no group, since its inlining must not depend on what is compiled beside it.
file(GLOB cpu_sources CONFIGURE_DEPENDS cpu/*.cpp)
list(FILTER cpu_sources EXCLUDE REGEX "/vector_draws.cpp$")  # which has no assertion, and is slow to compile twice
set(COEVO_CPU_SOURCES ${cpu_sources} PARENT_SCOPE)

# Whoever links this also links a CPU back end, checked or not, and a GPU back end: real, absent or emulated.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${cpu_sources})
add_library(coevo_host OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/shipped_files.cpp)
target_include_directories(coevo_host PUBLIC .)
target_link_libraries(coevo_host
  PUBLIC coevo_engine Eigen3::Eigen fmt::fmt hwy::hwy nlohmann_json::nlohmann_json
  PRIVATE cereal::cereal cvode LibArchive::LibArchive pugixml::pugixml tomlplusplus::tomlplusplus utf8proc ZLIB::ZLIB)
set_source_files_properties(support/version.cpp PROPERTIES COMPILE_DEFINITIONS COEVO_VERSION="${PROJECT_VERSION}")
if(COEVO_HAS_MPI)
  target_link_libraries(coevo_host PRIVATE MPI::MPI_CXX)
  set_source_files_properties(execution/mpi/messenger.cpp PROPERTIES COMPILE_DEFINITIONS COEVO_MPI)
endif()

# Of the copies of an inline function the linker keeps the first, so the lightly optimized groups come last.
coevo_compile_together(coevo_host input FOLDERS network/formats network/tables network support EXCEPT support/version.cpp
  OPTIONS ${usual_optimization})
coevo_compile_together(coevo_host science FOLDERS execution statistics steady theory
  EXCEPT execution/mpi/messenger.cpp
  SLOW theory/course.cpp theory/heterogeneous.cpp theory/layered_pairs.cpp theory/triple_equations.cpp
  OPTIONS ${usual_optimization})
coevo_compile_together(coevo_host branches FOLDERS continuation
  SLOW continuation/steady_curve.cpp OPTIONS ${solver_optimization})
coevo_compile_together(coevo_host wiring FOLDERS api model outcomes plan report results storage
  SLOW plan/option_table.cpp storage/record.cpp OPTIONS ${least_optimization})

coevo_precompile_libraries(coevo_host)
# It includes itself once for each instruction set.
set_source_files_properties(cpu/vector_draws.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
# Highway 1.0.3 marks NEON's functions as needing the cryptographic instructions, and GCC's implicit constructors could
# then not inline them. No such instruction is used.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND hwy_VERSION VERSION_LESS 1.0.5)
  set_source_files_properties(cpu/vector_draws.cpp PROPERTIES COMPILE_OPTIONS -march=armv8-a+crypto)
endif()

# Last, so that its small files keep all cores busy while the last large group is compiled.
add_library(coevo_cpu OBJECT ${cpu_sources})
target_link_libraries(coevo_cpu PRIVATE coevo_host)
if(COEVO_SANITIZE)
  coevo_compile_as_one(coevo_cpu cpu SOURCES ${cpu_sources})
endif()
# Intel's cores from Skylake to Cascade Lake decode a loop slowly if one of its jumps crosses a 32-byte boundary.
include(CheckCXXCompilerFlag)
set(aligned_jumps -Wa,-mbranches-within-32B-boundaries)
check_cxx_compiler_flag(${aligned_jumps} COEVO_CAN_ALIGN_JUMPS)
target_compile_options(coevo_cpu PRIVATE $<$<BOOL:${COEVO_CAN_ALIGN_JUMPS}>:${aligned_jumps}>)
