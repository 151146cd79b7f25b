include(${PROJECT_SOURCE_DIR}/cmake/ShippedFiles.cmake)
coevo_embed_files(${CMAKE_CURRENT_BINARY_DIR}/shipped_files.cpp)

# Whoever links this also links one GPU back end: the real one, the absent one or the emulated one.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(coevo_host OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/shipped_files.cpp)
target_include_directories(coevo_host PUBLIC .)
target_link_libraries(coevo_host
  PUBLIC coevo_engine Eigen3::Eigen fmt::fmt hwy::hwy nlohmann_json::nlohmann_json
  PRIVATE cereal::cereal cvode muparser pugixml::pugixml tomlplusplus::tomlplusplus utf8proc ZLIB::ZLIB)
set_source_files_properties(study/record.cpp PROPERTIES COMPILE_DEFINITIONS COEVO_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS ${light_optimization})
if(COEVO_HAS_MPI)
  target_link_libraries(coevo_host PRIVATE MPI::MPI_CXX)
  set_source_files_properties(cluster/messenger.cpp PROPERTIES COMPILE_DEFINITIONS COEVO_MPI)
endif()

# The CPU back end is in no group, since its inlining must not depend on what is compiled beside it. Of the copies of an
# inline function the linker keeps the first, so the lightly optimized groups come last.
coevo_compile_together(coevo_host science FOLDERS ensemble steady theory)
coevo_compile_together(coevo_host input FOLDERS model network scenario study support EXCEPT study/record.cpp)
coevo_compile_together(coevo_host branch FOLDERS branch OPTIONS ${light_optimization})
coevo_compile_together(coevo_host results FOLDERS api checkpoint cluster output report EXCEPT cluster/messenger.cpp
  OPTIONS ${light_optimization})
