include(${PROJECT_SOURCE_DIR}/cmake/ShippedFiles.cmake)
coevo_embed_files(${CMAKE_CURRENT_BINARY_DIR}/shipped_files.cpp)

# Whoever links this also links one GPU back end: the real one, the absent one or the emulated one.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(coevo_host OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/shipped_files.cpp)
target_include_directories(coevo_host PUBLIC .)
target_link_libraries(coevo_host
  PUBLIC coevo_engine Eigen3::Eigen fmt::fmt hwy::hwy nlohmann_json::nlohmann_json
  PRIVATE cereal::cereal cvode muparser pugixml::pugixml tomlplusplus::tomlplusplus utf8proc ZLIB::ZLIB)
set_source_files_properties(study/record.cpp PROPERTIES COMPILE_DEFINITIONS COEVO_VERSION="${PROJECT_VERSION}")
if(COEVO_HAS_MPI)
  target_link_libraries(coevo_host PRIVATE MPI::MPI_CXX)
  set_source_files_properties(cluster/messenger.cpp PROPERTIES COMPILE_DEFINITIONS COEVO_MPI)
endif()

# Parsing these is half of the work of compiling most files. The CPU back end needs none of them.
target_precompile_headers(coevo_host PRIVATE <Eigen/Core> <fmt/format.h> <algorithm> <filesystem> <functional> <map>)
file(GLOB cpu_sources cpu/*.cpp)
set_source_files_properties(${cpu_sources} study/record.cpp cluster/messenger.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# Inlining in the CPU back end must not depend on what is compiled beside it.
list(REMOVE_ITEM sources ${cpu_sources})
coevo_compile_by_folder(coevo_host ${sources})
