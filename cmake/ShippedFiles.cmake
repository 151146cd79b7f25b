# Writes the source file that holds the text of every shipped model and study.
function(coevo_embed_files output)
  set(folders "")
  foreach(folder models studies studies/panels)
    file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.toml)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
    string(APPEND folders "if (folder == \"${folder}\") return {\n")
    foreach(file IN LISTS files)
      cmake_path(GET file STEM name)
      file(READ ${file} text)
      string(APPEND folders "{\"${name}\", R\"shipped(${text})shipped\"},\n")
    endforeach()
    string(APPEND folders "};\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "support/shipped.hpp"
std::vector<coevo::ShippedFile> coevo::shippedFiles(std::string_view folder) { @folders@ return {}; }
]])
endfunction()
