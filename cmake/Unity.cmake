# Most of a compiler's work here is on the libraries' templates, which each file would instantiate again. So sources are
# compiled in groups. A user's build has a few large groups, which is the least work in all. A build with the tests has one
# for each folder, so that an edit compiles little again, except under the sanitizers. The linter, with CMAKE_UNITY_BUILD,
# reads each target as one file.
if(COEVO_TESTS AND NOT COEVO_SANITIZE)
  set(COEVO_GROUPS_BY_FOLDER ON)
endif()

# Writes a source file into the current build folder, which only includes the files that follow. It names them by relative
# paths, so that it is the same in every checkout, and ccache knows it again.
function(coevo_write_includes output)
  # The build folder may be a symbolic link, from which ".." leads elsewhere.
  file(REAL_PATH ${CMAKE_CURRENT_BINARY_DIR} folder)
  set(text "")
  foreach(source IN LISTS ARGN)
    file(REAL_PATH ${source} source)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${folder})
    string(APPEND text "#include \"${source}\"\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} CONTENT "${text}" @ONLY)
endfunction()

# Compiles these SOURCES of a target as the one file NAME.cpp, with further OPTIONS.
function(coevo_compile_as_one target name)
  if(CMAKE_UNITY_BUILD)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 2 group "" "" "SOURCES;OPTIONS")
  set_source_files_properties(${group_SOURCES} PROPERTIES HEADER_FILE_ONLY ON)
  set(whole ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  coevo_write_includes(${whole} ${group_SOURCES})
  target_sources(${target} PRIVATE ${whole})
  set_source_files_properties(${whole} PROPERTIES COMPILE_OPTIONS "${group_OPTIONS}")
endfunction()

# Groups these FOLDERS of a target, EXCEPT some files. If the groups are by folder, each SLOW file is alone.
# A subfolder that is listed before its parent is a group of its own.
function(coevo_compile_together target name)
  cmake_parse_arguments(PARSE_ARGV 2 group "" "" "FOLDERS;EXCEPT;SLOW;OPTIONS")
  list(TRANSFORM group_EXCEPT PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  list(TRANSFORM group_SLOW PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  set(all "")
  foreach(folder IN LISTS group_FOLDERS)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(REMOVE_ITEM sources ${group_EXCEPT} ${all} "")
    list(APPEND all ${sources})
    if(COEVO_GROUPS_BY_FOLDER)
      list(REMOVE_ITEM sources ${group_SLOW} "")
      cmake_path(GET folder FILENAME stem)
      coevo_compile_as_one(${target} all_of_${stem} SOURCES ${sources} OPTIONS ${group_OPTIONS})
    endif()
  endforeach()
  if(NOT COEVO_GROUPS_BY_FOLDER)
    coevo_compile_as_one(${target} ${name} SOURCES ${all} OPTIONS ${group_OPTIONS})
    return()
  endif()
  foreach(file IN LISTS group_SLOW)
    cmake_path(GET file STEM stem)
    coevo_compile_as_one(${target} only_${stem} SOURCES ${file} OPTIONS ${group_OPTIONS})
  endforeach()
endfunction()

# With so many groups, parsing the libraries' headers once pays. Further arguments are further headers.
function(coevo_precompile_libraries target)
  if(COEVO_GROUPS_BY_FOLDER AND NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <Eigen/Core> <fmt/format.h> <algorithm> <chrono> <filesystem>
      <functional> <future> <map> <set> <sstream> <variant> ${ARGN})
  endif()
endfunction()
