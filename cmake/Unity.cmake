# Most of a compiler's work here is on the libraries' templates, which each file would instantiate again. So sources are
# compiled in groups. The lint and sanitizer builds go further, and make one file of each target.

# Compiles these FOLDERS of a target, EXCEPT some files, as the one file NAME.cpp, with further OPTIONS.
function(coevo_compile_together target name)
  if(CMAKE_UNITY_BUILD)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 2 group "" "" "FOLDERS;EXCEPT;OPTIONS")
  list(TRANSFORM group_FOLDERS APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  list(TRANSFORM group_EXCEPT PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
  list(REMOVE_ITEM sources ${group_EXCEPT} "")
  set_source_files_properties(${sources} PROPERTIES HEADER_FILE_ONLY ON)

  list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
  list(JOIN sources "" includes)
  set(whole ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  file(CONFIGURE OUTPUT ${whole} CONTENT "${includes}" @ONLY)
  target_sources(${target} PRIVATE ${whole})
  set_source_files_properties(${whole} PROPERTIES COMPILE_OPTIONS "${group_OPTIONS}")
endfunction()
