# Only the parsers, compiled again for libFuzzer. scripts/fuzz builds and runs it.
set(host ${PROJECT_SOURCE_DIR}/host)
file(GLOB_RECURSE parsers CONFIGURE_DEPENDS ${host}/model/*.cpp ${host}/network/*.cpp ${host}/support/*.cpp)
add_executable(coevo-fuzz targets.cpp ${parsers} ${host}/plan/grid.cpp ${host}/plan/option.cpp
  ${host}/plan/option_table.cpp ${host}/storage/record.cpp ${host}/storage/result_table.cpp
  ${host}/storage/checkpoint.cpp ${host}/storage/study_file.cpp ${PROJECT_BINARY_DIR}/host/shipped_files.cpp)
get_target_property(libraries coevo_host LINK_LIBRARIES)
target_link_libraries(coevo-fuzz PRIVATE ${libraries})
target_include_directories(coevo-fuzz PRIVATE ${host})
target_compile_definitions(coevo-fuzz PRIVATE COEVO_VERSION="${PROJECT_VERSION}")
target_compile_options(coevo-fuzz PRIVATE -fsanitize=fuzzer)
target_link_options(coevo-fuzz PRIVATE -fsanitize=fuzzer)
set_source_files_properties(targets.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
coevo_compile_together(coevo-fuzz parsers FOLDERS ${host}/model ${host}/network ${host}/support)
